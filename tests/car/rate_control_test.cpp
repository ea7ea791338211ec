#include "car/live/rate_control.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace pitlink::car {
namespace {

/// Drives the control with an encoder whose law differs from the one that the control assumes.
class Rate : public testing::Test {
 protected:
  struct Outcome {
    double kbit = 0;
    double fps = 0;
    int size_changes = 0;
  };

  Outcome run(double capacity_kbit, Duration length) {
    Outcome outcome;
    for (const auto end = now_ + length; now_ < end; now_ += 33'333us) {
      const auto plan = control_.plan(goal_, {capacity_kbit * noise_(dice_)}, false, now_);
      if (!plan) continue;
      const double scene = 1 + 0.3 * std::sin(to_seconds(now_.time_since_epoch()) * 2);
      const double bytes = 2.1 * scene * noise_(dice_) * std::pow(plan->size.pixels(), 0.8) /
                           std::pow(plan->quantizer, 0.9) * (plan->key ? 4 : 1);
      control_.encoded(*plan, static_cast<std::size_t>(bytes));
      outcome.kbit += bytes / 125 / to_seconds(length);
      outcome.fps += 1 / to_seconds(length);
      outcome.size_changes += std::exchange(size_, plan->size) != plan->size ? 1 : 0;
    }
    return outcome;
  }

  RateControl control_;
  RateControl::Goal goal_{{1280, 720}, 30, {4000}};
  Size size_;
  Time now_{1h};
  std::mt19937 dice_{1};
  std::uniform_real_distribution<double> noise_{0.8, 1.2};
};

TEST_F(Rate, StaysJustUnderTheCeilingOnAGoodLink) {
  const auto outcome = run(15'000, 30s);
  EXPECT_LE(outcome.kbit, 4000);
  EXPECT_GT(outcome.kbit, 3600);
  EXPECT_GT(outcome.fps, 29.5);
  EXPECT_EQ(size_, goal_.size);
}

TEST_F(Rate, GivesUpQualityThenSizeThenFrames) {
  run(15'000, 2s);
  EXPECT_GT(run(3500, 10s).fps, 29);
  EXPECT_EQ(size_, goal_.size);
  EXPECT_GT(run(900, 10s).fps, 28);
  EXPECT_LT(size_.width, 1280);
  run(100, 3s);
  const auto slides = run(100, 20s);
  EXPECT_LT(slides.kbit, 75);
  EXPECT_GT(slides.fps, 1);
  EXPECT_LT(slides.fps, 15);
}

TEST_F(Rate, NoSteadyLinkMakesTheSizeFlap) {
  for (int kbit = 200; kbit < 6000; kbit += kbit / 10) {
    run(kbit, 5s);
    EXPECT_LE(run(kbit, 60s).size_changes, 3) << kbit;
  }
}

TEST_F(Rate, ClimbsBackWithinASecondOfAnOutage) {
  run(15'000, 2s);
  control_.restart();
  run(1500, 30ms);
  EXPECT_LT(size_.width, 1280);
  run(15'000, 1s);
  EXPECT_EQ(size_, goal_.size);
}

TEST_F(Rate, SharpKeepsTheSizeAndDropsFrames) {
  goal_.prefer = Prefer::kSharp;
  const auto outcome = run(1500, 20s);
  EXPECT_EQ(size_, goal_.size);
  EXPECT_LT(outcome.fps, 15);
  EXPECT_LT(outcome.kbit, 1100);
}

}  // namespace
}  // namespace pitlink::car
