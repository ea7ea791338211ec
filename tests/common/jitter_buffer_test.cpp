#include <gtest/gtest.h>

#include "support/playout.h"

namespace pitlink {
namespace {

TEST(JitterBuffer, HoldsItsDelayForAnHourWithClocksThatDrift) {
  for (const double ppm : {-200.0, 200.0}) {
    const auto result =
        play_out({.length = 1h, .sender_ppm = ppm, .frame_samples = ppm < 0 ? 480U : 1254U});
    EXPECT_EQ(result.underruns, 0) << ppm;
    EXPECT_LT(result.largest_change(), 20ms) << ppm;
    EXPECT_LT(result.largest_step, 0.02) << "a click at " << ppm << " ppm";
  }
}

TEST(JitterBuffer, LearnsRegularJitterAndUnlearnsIt) {
  const auto result = play_out({.length = 40s, .lateness = [](Duration at) {
                                  return at < 20s && at % 700ms < 45ms ? 45ms - at % 700ms : 0us;
                                }});
  EXPECT_LE(result.underruns, 3);
  EXPECT_GT(result.delay_at(19s), 45ms);
  EXPECT_LT(result.delay_at(39s), result.delay_at(19s) - 20ms);
}

TEST(JitterBuffer, CatchesUpAfterAStallWithoutAClick) {
  const auto result = play_out({.length = 15s, .lateness = [](Duration at) {
                                  return at > 3s && at < 3200ms ? 3200ms - at : 0us;
                                }});
  EXPECT_EQ(result.underruns, 1);
  EXPECT_GT(result.delay_at(3250ms), 150ms);
  EXPECT_LT(result.delay_at(4500ms), 110ms);
  EXPECT_LT(result.delay_at(14s), 55ms);
  EXPECT_LT(result.largest_step, 0.05);
}

TEST(JitterBuffer, HidesAShortLossAndFallsSilentInALongOne) {
  const auto stall = [](Duration length) {
    return play_out({.length = 3s, .lateness = [length](Duration at) {
                       return at > 1s && at < 1s + length ? 1s + length - at : 0us;
                     }});
  };
  const auto brief = stall(45ms);
  EXPECT_EQ(brief.underruns, 1);
  EXPECT_GT(brief.quietest_block, 0.1);
  EXPECT_EQ(stall(250ms).quietest_block, 0);
}

TEST(JitterBuffer, PlaysTheFirstSampleOfACallAndNothingStale) {
  JitterBuffer buffer;
  Time now{1h};
  Block block;
  buffer.push(std::vector<float>(4800, 0.9F), now);
  now += 2s;
  double sum = 0;
  for (int index = 0; index < 20; ++index, now += kBlockDuration) {
    if (index < 5) buffer.push(std::vector<float>(480, index == 0 ? 0.5F : 0), now);
    buffer.pull(block, now);
    for (const float sample : block) sum += sample;
  }
  EXPECT_NEAR(sum / 0.5, 480, 60) << "only the 2 ms of its fade-in may be missing";
}

}  // namespace
}  // namespace pitlink
