#include "common/words/figures.h"

#include <fmt/format.h>

namespace pitlink {

std::string size_text(std::int64_t bytes) {
  const auto size = static_cast<double>(bytes);
  if (size < 999.5e3) return fmt::format("{:.0f} kB", size / 1e3);
  if (size < 999.5e6) return fmt::format("{:.{}f} MB", size / 1e6, size < 9.95e6 ? 1 : 0);
  return fmt::format("{:.1f} GB", size / 1e9);
}

std::string duration_text(Duration duration) {
  const double seconds = to_seconds(duration);
  if (seconds < 0.9995) return fmt::format("{:.0f} ms", seconds * 1000);
  if (seconds < 99.5) return fmt::format("{:.{}f} s", seconds, seconds < 9.95 ? 1 : 0);
  if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.{}f} h", seconds / 3600, seconds < 36'000 ? 1 : 0);
}

std::string rate_text(BitRate rate) {
  if (rate.kbit < 999.5) return fmt::format("{:.0f} kbit/s", rate.kbit);
  return fmt::format("{:.{}f} Mbit/s", rate.kbit / 1000, rate.kbit < 99'500 ? 1 : 0);
}

}  // namespace pitlink
