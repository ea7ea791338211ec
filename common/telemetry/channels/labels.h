// Shortens channels' names so that what tells them apart stays. Any thread.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace pitlink {

struct Label {
  std::string whole;
  std::size_t needed_from = 0;  ///< What is before this, the message's name, can go first.
  std::size_t differs_at = 0;   ///< Up to here, another label reads the same.

  /// In at most this many letters.
  [[nodiscard]] std::string shortened(std::size_t letters) const;
};

/// One for each name, told apart from the others.
[[nodiscard]] std::vector<Label> label_apart(std::span<const std::string> names);

}  // namespace pitlink
