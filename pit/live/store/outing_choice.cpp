#include "pit/live/store/outing_choice.h"

#include "common/outing/manifest.h"

namespace pitlink::pit {

std::vector<bool> choose_outings(std::span<const ListedOuting> newest_first, CopyScope scope,
                                 std::chrono::sys_seconds date) {
  constexpr auto kDay = 18h;
  if (!newest_first.empty())
    date = std::min(date, parse_started(newest_first.front().started).value_or(date));
  std::vector<bool> chosen;
  for (const auto& outing : newest_first) {
    const bool recent = parse_started(outing.started).value_or(date) >= date - kDay;
    chosen.push_back(scope == CopyScope::kAll ||
                     (scope == CopyScope::kToday && (!outing.held || recent)));
  }
  return chosen;
}

}  // namespace pitlink::pit
