#include "common/outing/manifest.h"
#include "pit/live/store/pit_folder.h"
#include "pit/words/verdicts.h"
#include "support/scratch.h"

namespace pitlink::pit {
namespace {

using testing::HasSubstr;

PitState live_state(Duration age) {
  const Time at{1h};
  return {.at = at,
          .line = {.phase = LineState::Phase::kUp},
          .asked = {.running = true},
          .pictures = {.captured = at - age}};
}

TEST(PictureVerdict, AnOldPictureIsNeverPassedOffAsLive) {
  EXPECT_EQ(picture_verdict(live_state(60ms)).text, "");
  EXPECT_EQ(picture_verdict(live_state(400ms)).text, "NOT LIVE: 0.4 s OLD");
  auto state = live_state(2500ms);
  state.line.phase = LineState::Phase::kLost;
  EXPECT_EQ(picture_verdict(state).text, "NOT LIVE: 2.5 s OLD");
  state = live_state(60ms);
  state.asked.running = false;
  EXPECT_EQ(picture_verdict(state).text, "STOPPED");
}

TEST(PictureVerdict, ASlowRateIsAllowedItsPeriod) {
  auto state = live_state(4s);
  state.asked.fps = 0.2;
  EXPECT_EQ(picture_verdict(state).text, "");
}

TEST(PictureVerdict, AFailedCameraIsGivenAsTheReason) {
  auto state = live_state(4s);
  state.car = Status{.camera = {Health::State::kFailed, "plug it in"}};
  EXPECT_THAT(picture_verdict(state).detail, HasSubstr("plug it in"));
}

TEST(CallFate, IsJudgedOnlyByAReceiptFromAfterTheCall) {
  using enum CallFate::Outcome;
  const CallReceipt spoken{2, 2s};
  EXPECT_EQ(judge_call(spoken, {2, 1s}, false, true).outcome, kOnItsWay);
  EXPECT_EQ(judge_call(spoken, {2, 1s}, false, false).outcome, kUnconfirmed);
  EXPECT_EQ(judge_call(spoken, {2, 1990ms}, true, true).outcome, kHeard);
  EXPECT_EQ(judge_call(spoken, {2, 1s}, true, true).percent, 50);
  EXPECT_EQ(judge_call(spoken, {1, 2s}, true, true).outcome, kLost);
}

TEST(PitFolder, AnotherOutingWithTheSameNumberGetsItsOwn) {
  const Scratch scratch;
  const auto first = make_outing_folder(scratch.path(), {"FST", 1, 0xA});
  scratch.put(first / "manifest.json", to_text(Manifest{.id = 0xA}));
  EXPECT_EQ(first, scratch.path() / "FST/000001");
  EXPECT_EQ(make_outing_folder(scratch.path(), {"FST", 1, 0xB}),
            scratch.path() / "FST/000001-000000000000000b");
  EXPECT_EQ(make_outing_folder(scratch.path(), {"FST", 1, 0xA}), first);
}

TEST(PitFolder, WhatCameBeforeTheCarHadADiskJoinsItsOuting) {
  const Scratch scratch;
  const auto early = make_outing_folder(scratch.path(), {"FST", 0, 0xA});
  scratch.put(early / "manifest.json", to_text(Manifest{.id = 0xA}));
  scratch.put(early / "live-events.jsonl", "");
  EXPECT_TRUE(
      fs::exists(make_outing_folder(scratch.path(), {"FST", 4, 0xA}) / "live-events.jsonl"));
}

}  // namespace
}  // namespace pitlink::pit
