// Fits names into formats that have few letters and little room. Not thread-safe.
#pragma once

#include <map>
#include <set>
#include <string>

namespace pitlink::pit {

/// Accented letters lose their accents, signs such as "µ" are spelled, and the rest becomes "_".
[[nodiscard]] std::string in_ascii(std::string_view text);

class DistinctNames {
 public:
  explicit DistinctNames(std::size_t most_letters) : most_letters_(most_letters) {}

  /// A name in ASCII that is too long loses the end of its message's part, and then the middle of
  /// its signal's. One that has been given out, in either case, gets "_2".
  [[nodiscard]] std::string take(const std::string& name);

 private:
  std::size_t most_letters_;
  std::set<std::string> taken_;
  std::map<std::string, int> clashes_;
};

}  // namespace pitlink::pit
