#include "common/telemetry/signals/shortfall.h"

#include <fmt/format.h>

namespace pitlink {

void Shortfall::add(const Shortfall& other) {
  if (other.never_came + other.quiet > never_came + quiet) {
    members = other.members;
    never_came = other.never_came;
    quiet = other.quiet;
  }
  short_sum = short_sum || other.short_sum;
  gap = std::max(gap, other.gap);
}

std::string Shortfall::brief() const {
  if (short_sum) return "short";
  if (gap > 0us) return "gap";
  return members > 0 ? fmt::format("{}/{}", members - never_came - quiet, members) : "";
}

std::string Shortfall::text() const {
  std::string words;
  if (members > 0)
    words = fmt::format("{}{} of {}", short_sum ? "short: " : "", members - never_came - quiet,
                        members);
  if (quiet > 0) words += fmt::format(", {} quiet", quiet);
  if (gap > 0us)
    words += fmt::format("{}lacks {:.1f} s", words.empty() ? "" : ", ", to_seconds(gap));
  return words;
}

}  // namespace pitlink
