#include "pit/web/viewers.h"

#include <fmt/format.h>

#include "pit/web/http.h"

namespace pitlink::pit {

void Viewers::note(const std::string& viewer, Role role, Time now) {
  const int most = role == Role::kWatcher ? kMostWatchers : kMostEngineers;
  const auto has_role = [role](const auto& entry) { return entry.second.role == role; };
  if (!pages_.contains(viewer) && std::ranges::count_if(pages_, has_role) >= most)
    throw Refusal(HttpStatus::kFull,
                  fmt::format("the pit is full: {} pages are open at this address", most));
  pages_[viewer] = {role, now};
}

template <typename Test>
std::vector<std::string> Viewers::remove_where(Test test) {
  std::vector<std::string> removed;
  for (const auto& [viewer, page] : pages_) {
    if (test(page)) removed.push_back(viewer);
  }
  for (const auto& viewer : removed) pages_.erase(viewer);
  return removed;
}

std::vector<std::string> Viewers::remove_silent(Time now) {
  // A page in a background tab asks once a second.
  constexpr Duration kLongestPause = 8s;
  return remove_where([&](const Page& page) { return now - page.seen_at > kLongestPause; });
}

std::vector<std::string> Viewers::remove_all(Role role) {
  return remove_where([&](const Page& page) { return page.role == role; });
}

}  // namespace pitlink::pit
