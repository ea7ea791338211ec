// How much room there is for recordings, at both ends.
#pragma once

#include "pit/words/verdicts.h"

namespace pitlink::pit {

/// A test day needs that much notice.
constexpr Duration kLittleRoomLeft = 2h;

/// How long the pit can go on recording and copying. Empty while that is unknown.
[[nodiscard]] std::optional<Duration> pits_time_left(const PitState& state);
/// "Room: pit 12 GB (5 h), car 3.1 GB (50 min)". It asks the disk that has `root`.
[[nodiscard]] Verdict room_verdict(const fs::path& root, const PitState& state);

}  // namespace pitlink::pit
