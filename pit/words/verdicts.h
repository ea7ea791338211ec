// What the pit says about the link and the picture, in words. Plain functions of the state.
#pragma once

#include "common/words/verdict.h"
#include "pit/control/pit_state.h"

namespace pitlink::pit {

[[nodiscard]] Verdict link_verdict(const PitState& state);
/// The age past which a picture is no longer live. Empty where single pictures are taken.
[[nodiscard]] std::optional<Duration> oldest_live_picture(const PitState& state);
/// Has no text only while the picture is as fresh as its settings promise.
[[nodiscard]] Verdict picture_verdict(const PitState& state);
[[nodiscard]] Verdict call_verdict(const PitState& state);
[[nodiscard]] Verdict holes_verdict(const HoleState& holes);
[[nodiscard]] Verdict check_verdict(const CheckResult& check);
[[nodiscard]] Verdict applied_verdict(const std::optional<Applied>& applied);
/// The advice in brackets is left to the detail.
[[nodiscard]] Verdict health_verdict(const Health& health, std::string when_ok = "OK");

/// The delay by stage and the drops by cause, as aligned lines.
[[nodiscard]] std::vector<std::string> delay_lines(const PitState& state, Duration display_delay,
                                                   std::int64_t display_drops);

}  // namespace pitlink::pit
