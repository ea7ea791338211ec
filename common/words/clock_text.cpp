#include "common/words/clock_text.h"

#include <algorithm>
#include <charconv>

#include "common/sys/error.h"

namespace pitlink {

std::string clock_text(Duration time, bool precise) {
  time = std::max(time, 0us);
  const auto fraction = precise ? fmt::format(".{:03}", whole_ms(time % 1s)) : "";
  if (time < 1h) return fmt::format("{}:{:02}{}", time / 1min, time % 1min / 1s, fraction);
  return fmt::format("{}:{:02}:{:02}{}", time / 1h, time % 1h / 1min, time % 1min / 1s, fraction);
}

Duration parse_clock_text(std::string_view text) {
  double seconds = 0;
  const char* end = text.data() + text.size();
  const char* at = text.data();
  for (int part = 0; part < 3; ++part) {
    double value = 0;
    const auto [stop, error] = std::from_chars(at, end, value, std::chars_format::fixed);
    const bool in_range = value >= 0 && value < (part == 0 ? 1e6 : 60);
    if (error != std::errc{} || !in_range) break;
    seconds = seconds * 60 + value;
    if (stop == end) return from_seconds(seconds);
    if (*stop != ':') break;
    at = stop + 1;
  }
  fail("must be seconds, M:SS or H:MM:SS, not \"{}\"", text);
}

}  // namespace pitlink
