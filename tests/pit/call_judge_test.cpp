#include <gtest/gtest.h>

#include "pit/live/radio/call_fate.h"

namespace pitlink::pit {
namespace {

class LastCallOfThePit : public testing::Test {
 protected:
  using enum CallFate::Outcome;

  LastCallOfThePit() { judge_.note_link(true, now_); }

  void speak(CallReceipt spoken) { judge_.note_spoken(spoken, now_ += 1s); }
  void report(CallReceipt receipt, Duration after = 1s, Health::State earpiece = {}) {
    judge_.note_status({.speaker = {earpiece}, .receipt = receipt}, 5ms, now_ += after);
  }
  void lose_link() { judge_.note_link(false, now_ += 100ms); }
  void meet_restarted_car() {
    judge_.start_session();
    judge_.note_link(true, now_ += 5s);
  }
  [[nodiscard]] CallFate::Outcome outcome() const { return judge_.fate().outcome; }

  CallJudge judge_;
  Time now_{1h};
};

TEST_F(LastCallOfThePit, KeepsItsVerdictThroughRestarts) {
  int call = 0;
  for (const auto& [heard, fate] : {std::pair{2s, kHeard}, {1s, kPartly}, {0s, kLost}}) {
    speak({++call, 2s});
    report({call, heard});
    for (int restart = 0; restart < 2; ++restart) {
      lose_link();
      EXPECT_EQ(outcome(), fate);
      meet_restarted_car();
      EXPECT_EQ(outcome(), fate);
      report({});
      EXPECT_EQ(outcome(), fate);
    }
  }
}

TEST_F(LastCallOfThePit, IsNotCalledLostWhenTheCarNeverGotToSay) {
  speak({1, 2s});
  lose_link();
  meet_restarted_car();
  report({});
  EXPECT_EQ(outcome(), kUnconfirmed);
}

TEST_F(LastCallOfThePit, IsLostWhenThereWasNoCarToHearIt) {
  lose_link();
  speak({1, 2s});
  meet_restarted_car();
  report({});
  EXPECT_EQ(outcome(), kLost);
}

TEST_F(LastCallOfThePit, AddsUpWhatTwoSessionsHeard) {
  speak({1, 1s});
  report({1, 1s}, 100ms);
  meet_restarted_car();
  speak({1, 3s});
  report({1, 2s});
  EXPECT_EQ(outcome(), kHeard);
}

TEST_F(LastCallOfThePit, IsNotJudgedByAStatusThatAnOutageHeldUp) {
  speak({1, 2s});
  lose_link();
  judge_.note_link(true, now_ += 5s);
  report({1, 1s}, 10ms);
  EXPECT_EQ(outcome(), kOnItsWay);
  report({1, 2s});
  EXPECT_EQ(outcome(), kHeard);
}

TEST_F(LastCallOfThePit, WasHeardThoughTheEarpieceFailsLater) {
  speak({1, 2s});
  report({1, 2s});
  report({1, 2s}, 1s, Health::State::kFailed);
  EXPECT_FALSE(judge_.fate().earpiece_failed);
  speak({2, 2s});
  report({2, 2s}, 1s, Health::State::kFailed);
  EXPECT_TRUE(judge_.fate().earpiece_failed);
}

}  // namespace
}  // namespace pitlink::pit
