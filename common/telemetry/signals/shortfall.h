// What a computed value lacks, and the words that mark it. Any thread.
#pragma once

#include <string>

#include "proto/units.h"

namespace pitlink {

struct Shortfall {
  // Of the group behind it that lacks the most. All are 0 where none lacks anything.
  int members = 0;
  int never_came = 0;
  int quiet = 0;
  bool short_sum = false;
  Duration gap{};  ///< The time that an integral knows nothing of.

  [[nodiscard]] bool any() const { return members > 0 || gap > 0us; }
  void add(const Shortfall& other);
  /// "12 of 18", "short: 16 of 18, 2 quiet" or "lacks 4.0 s". Empty when nothing is lacking.
  [[nodiscard]] std::string text() const;
  /// "12/18", "short" or "gap", for a small tile.
  [[nodiscard]] std::string brief() const;
  bool operator==(const Shortfall&) const = default;
};

}  // namespace pitlink
