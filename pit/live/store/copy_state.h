// How far the pit's copy of the car's recordings has got.
#pragma once

#include <algorithm>
#include <filesystem>

#include "proto/copy.h"

namespace pitlink::pit {

enum class CopyScope : std::uint8_t { kNone, kToday, kAll };

struct OutingCopy {
  ListedOuting listed;  ///< `bytes` is what can be copied so far.
  std::int64_t copied = 0;
  bool current = false;
  bool wanted = false;
  bool whole = false;            ///< Of the current outing: up to its last closed segment.
  bool held = false;             ///< Whole, and the car has known that since before it was listed.
  bool lacks_freed = false;      ///< The car has freed segments that this pit does not have.
  std::filesystem::path folder;  ///< Empty until its files have been listed.
};

/// Whether the pit has every moment of the current outing, either as it came live or from the car.
struct HoleState {
  enum class Phase : std::uint8_t {
    kUnknown,  ///< The outing is not being copied, or not yet.
    kFilling,
    kNone,
  };

  Phase phase = Phase::kUnknown;
  Duration missing{};     ///< As far as is known yet.
  Duration unrecorded{};  ///< Missing for good, since the car did not record it either.

  bool in_reach = true;  ///< Else nobody knows whether the car is still on.

  [[nodiscard]] bool none() const { return phase == Phase::kNone; }
};

struct CopyState {
  bool listed = false;
  std::vector<OutingCopy> outings;  ///< Newest first.
  HoleState holes;
  BitRate rate;
  std::string problem;

  [[nodiscard]] std::int64_t bytes_left() const {
    std::int64_t left = 0;
    for (const auto& outing : outings)
      left += outing.wanted ? std::max<std::int64_t>(outing.listed.bytes - outing.copied, 0) : 0;
    return left;
  }
  [[nodiscard]] std::optional<Duration> time_left() const {
    if (rate.kbit < 1) return std::nullopt;
    return rate.time_for(static_cast<std::size_t>(bytes_left()));
  }
  [[nodiscard]] bool whole() const {
    return listed && std::ranges::all_of(outings, [](const OutingCopy& outing) {
             return outing.whole || !outing.wanted;
           });
  }
};

}  // namespace pitlink::pit
