#include <numbers>

#include "common/telemetry/channels/dashboard.h"
#include "support/scratch.h"

namespace pitlink::pit {
namespace {

/// A circle of 50 m with its line in the east, driven with a fix each second.
class Circuit : public testing::Test {
 protected:
  Circuit() {
    course_.set_line(StartLine{plane_.position_of({40, 0}), plane_.position_of({60, 0})});
  }

  void drive(double turns, double lap_seconds, double radius = 50) {
    const double end = seconds_ + std::abs(turns) * lap_seconds;
    const double pace = std::copysign(2 * std::numbers::pi / lap_seconds, turns);
    for (; next_fix_ < end; ++next_fix_) {
      const auto point = std::polar(radius, angle_ + pace * (next_fix_ - seconds_));
      // The serial line's delay varies, and must not reach the lap time.
      course_.add(
          {next_fix_ * 1s + next_fix_ % 3 * 40ms, next_fix_ * 1s, plane_.position_of(point)});
    }
    angle_ += 2 * std::numbers::pi * turns;
    seconds_ = end;
  }

  Plane plane_{Position{48.0, 179.9999}};
  Course course_;
  double angle_ = 0;
  double seconds_ = 0;
  int next_fix_ = 0;
};

TEST_F(Circuit, LapsAreInterpolatedBetweenFixes) {
  angle_ = -1;
  drive(3.5, 40.37);
  ASSERT_EQ(course_.laps().size(), 3U);
  for (const auto& lap : course_.laps()) EXPECT_NEAR(to_seconds(lap.time), 40.37, 0.01);
  EXPECT_EQ(course_.lap_at(from_seconds(seconds_)).value().number, 4);
  EXPECT_FALSE(course_.lap_at(1s));
}

TEST_F(Circuit, BeingPushedBackAndStandingOnTheLineMakeNoLap) {
  angle_ = 0.1;
  for (int wander = 0; wander < 9; ++wander) drive(wander % 2 == 0 ? -0.03 : 0.03, 200);
  drive(2.3, 40);
  ASSERT_EQ(course_.laps().size(), 2U);
  EXPECT_NEAR(to_seconds(course_.laps()[0].time), 40, 0.05);
}

TEST_F(Circuit, AFalseStartMakesNoLap) {
  angle_ = -0.3;
  drive(0.15, 100);
  drive(-0.15, 100);
  drive(2.2, 40);
  ASSERT_EQ(course_.laps().size(), 2U);
  EXPECT_NEAR(to_seconds(course_.laps()[0].time), 40, 0.05);
}

TEST_F(Circuit, TheGapFollowsThePlaceAlsoOnAWiderLine) {
  angle_ = -std::numbers::pi / 2;
  drive(1.25, 40);
  drive(0.8, 44, 53);
  const auto best = course_.laps().at(0);
  EXPECT_NEAR(to_seconds(course_.same_place(best.to + 22s, best.to, best) - best.from), 20, 0.15);
}

TEST_F(Circuit, AJumpOfThePositionIsNoTimeGained) {
  angle_ = -std::numbers::pi / 2;
  drive(1.75, 40);
  angle_ += 0.9;
  drive(0.4, 40);
  const auto first = course_.laps().at(0);
  const auto lost_at = [&](Duration since) {
    return course_.time_lost(first.to + since, first.to, first, course_);
  };
  EXPECT_NEAR(to_seconds(lost_at(10s).value()), 0, 0.05);
  EXPECT_FALSE(lost_at(21s));
}

TEST(Telemetry, TheBacklogFillsInBehindTheNewestValuesWhichGoStale) {
  const Scratch scratch;
  const std::vector<DbcChoice> files{
      {"", scratch.put("a.dbc", "BO_ 1 M: 1 X\n SG_ S : 0|8@1+ (1,0) [0|0] \"V\" X")}};
  Telemetry telemetry;
  telemetry.configure({{.tiles = {{"M.S", true, 2, 90}}}, std::make_shared<Catalogue>(files)});
  std::vector<std::pair<Duration, double>> breaches;
  const auto add = [&](Duration at, std::uint8_t value, Arrival arrival) {
    telemetry.add({at, "can0", {.id = 1, .size = 1, .data = {value}}}, arrival,
                  [&](const Breach& breach) { breaches.emplace_back(breach.at, breach.excess); });
  };
  const auto gauge_at = [&](Duration at) { return make_dashboard(telemetry, at).gauges.at(0); };
  for (auto at = 29s + 0ms; at <= 30s; at += 100ms) add(at, 7, Arrival::kAhead);
  EXPECT_EQ(gauge_at(30s).text, "7");
  EXPECT_FALSE(gauge_at(30s).columns.at(kPlotColumns / 2));
  for (auto at = 10s + 0ms; at < 29500ms; at += 100ms)
    add(at, at == 20s ? 99 : 5, Arrival::kInOrder);
  const auto gauge = gauge_at(30s);
  EXPECT_EQ(gauge.text, "7");
  EXPECT_TRUE(!gauge.stale && !gauge.alarm && gauge_at(20s).alarm && gauge_at(31s).stale);
  EXPECT_TRUE(std::ranges::all_of(std::span(gauge.columns).subspan(2), &Extent::has_value));
  EXPECT_THAT(breaches, testing::ElementsAre(testing::Pair(20s, 9)));
}

TEST(Layout, ARelativeDbcPathStaysSoWhenItIsSaved) {
  const Scratch scratch;
  const auto file = scratch.put("team/a.json", R"({"format": 1, "dbc": [{"file": "../car.dbc"}]})");
  write_layout(file, read_layout(file));
  EXPECT_THAT(read_text(file, 4096), testing::HasSubstr(R"("file": "../car.dbc")"));
}

TEST(Layout, ComesBackAsItWasSavedAndANewerFormatIsRefused) {
  const Scratch scratch;
  const Layout layout{{{"can1", "/a/b.dbc"}},
                      StartLine::parse("48.5, 9.5, 48.5001, 9.5"),
                      {{"M.S", true, -1.5}, {"M.T"}}};
  write_layout(scratch.path() / "a.json", layout);
  EXPECT_EQ(read_layout(scratch.path() / "a.json"), layout);
  EXPECT_THAT([&] { (void)read_layout(scratch.put("b.json", "{\"format\": 2}")); },
              throws_with("format 2"));
}

}  // namespace

}  // namespace pitlink::pit
