// The pages that are open. A page counts for as long as it keeps asking. Not thread-safe.
#pragma once

#include <map>

#include "pit/web/tokens.h"

namespace pitlink::pit {

class Viewers {
 public:
  static constexpr int kMostWatchers = 32;
  /// Counted apart, so that watchers can never shut the engineer out.
  static constexpr int kMostEngineers = 8;

  /// Throws a `Refusal` for a new page when there is no room.
  void note(const std::string& viewer, Role role, Time now);
  void remove(const std::string& viewer) { pages_.erase(viewer); }
  /// Both return those that they have removed.
  [[nodiscard]] std::vector<std::string> remove_silent(Time now);
  [[nodiscard]] std::vector<std::string> remove_all(Role role);

  [[nodiscard]] int count() const { return static_cast<int>(pages_.size()); }

 private:
  struct Page {
    Role role{};
    Time seen_at;
  };

  template <typename Test>
  std::vector<std::string> remove_where(Test test);

  std::map<std::string, Page> pages_;
};

}  // namespace pitlink::pit
