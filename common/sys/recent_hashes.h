// The running hashes of the few files that were worked on last, so that going back to one of them
// does not read all of it again. Not thread-safe.
#pragma once

#include <list>

#include "common/sys/sha256.h"

namespace pitlink {

class RecentHashes {
 public:
  /// An empty hash for a name that is new, or has been forgotten. It lives until the next call.
  [[nodiscard]] Sha256& of(const std::string& name) {
    const auto known = std::ranges::find(hashes_, name, &Entry::first);
    if (known == hashes_.end()) {
      hashes_.emplace_front(name, Sha256());
    } else {
      hashes_.splice(hashes_.begin(), hashes_, known);
    }
    if (hashes_.size() > kKept) hashes_.pop_back();
    return hashes_.front().second;
  }

 private:
  using Entry = std::pair<std::string, Sha256>;
  static constexpr std::size_t kKept = 8;

  std::list<Entry> hashes_;  ///< The latest first.
};

}  // namespace pitlink
