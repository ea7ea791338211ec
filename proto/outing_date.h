// When an outing began, and whose word that is.
#pragma once

#include <array>
#include <chrono>
#include <string_view>

#include "proto/units.h"

namespace pitlink {

struct OutingDate {
  /// From the least believed to the most.
  enum class Source : std::uint8_t { kCar, kPit, kBrowser, kGps };
  static constexpr std::array<std::string_view, 4> kSourceNames{"car", "pit", "browser", "gps"};

  std::chrono::sys_time<Duration> started;
  Source source = Source::kCar;

  bool operator==(const OutingDate&) const = default;
};

/// Clocks that differ by less agree.
constexpr Duration kClocksAgreeWithin = 1min;

}  // namespace pitlink
