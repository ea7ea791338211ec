#include "pit/store/todays_outings.h"

#include "common/outing/manifest.h"

namespace pitlink::pit {

std::size_t count_todays(std::span<const ListedOuting> newest_first) {
  constexpr auto kDay = 18h;
  std::optional<std::chrono::sys_seconds> newest;
  std::size_t count = 0;
  for (const auto& outing : newest_first) {
    const auto started = parse_started(outing.started);
    if (!newest) newest = started;
    if (started && newest && std::chrono::abs(*newest - *started) > kDay) break;
    ++count;
  }
  return count;
}

}  // namespace pitlink::pit
