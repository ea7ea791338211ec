// Whatever a receiver or a hand-drawn line does wrong gives the right time, an unsure lap, or
// advice.
#include <numbers>
#include <random>

#include "common/telemetry/timing/track_record.h"
#include "pit/outings/analysis/lap_match.h"
#include "support/scratch.h"

namespace pitlink::pit {
namespace {

using testing::DoubleNear;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr double kTurn = 2 * std::numbers::pi;
constexpr double kUnsure = -1;
using Route = std::function<Point(double seconds)>;
/// Changes a fix, or returns false to lose it.
using Mishap = std::function<bool(double seconds, Point& point, Fix& fix)>;

Plane ground() { return Plane(Position{48, 11}); }
StartLine line_between(Point from, Point to) {
  return {ground().position_of(from), ground().position_of(to)};
}
StartLine east_line() { return line_between({44, 0}, {56, 0}); }

/// A circle of 50 m in 20 s, which crosses `east_line` at 2.03 s.
Point circle(double seconds) { return std::polar(50.0, kTurn * (seconds - 2.03) / 20); }

/// Two circles to the right and two to the left, of 5 and 5.2 s.
Point skidpad(double seconds) {
  constexpr double kRadius = 9.125;
  if (seconds < 1 || seconds > 21.4) return {0, 11 * (seconds - (seconds < 1 ? 1 : 21.4))};
  if (seconds < 11) return kRadius - std::polar(kRadius, -kTurn * (seconds - 1) / 5);
  return std::polar(kRadius, kTurn * (seconds - 11) / 5.2) - kRadius;
}

Course drive(const Route& route, double end, double rate, const Gates& gates,
             const Mishap& mishap = nullptr) {
  Course course;
  course.set_gates(gates);
  for (int tick = 0; tick < end * rate; ++tick) {
    const double seconds = tick / rate;
    auto point = route(seconds);
    Fix fix{from_seconds(seconds), from_seconds(seconds) + 10h};
    if (mishap && !mishap(seconds, point, fix)) continue;
    fix.position = ground().position_of(point);
    course.add(fix);
  }
  return course;
}

std::vector<double> times_of(const Course& course) {
  std::vector<double> times;
  for (const auto& lap : course.laps())
    times.push_back(lap.sure() ? std::round(to_seconds(lap.time) * 10) / 10 : kUnsure);
  return times;
}

std::vector<double> circling_with(const Mishap& mishap, double rate = 10) {
  return times_of(drive(circle, 85, rate, {east_line()}, mishap));
}

Mishap lost_from(double from, double to) {
  return [=](double seconds, Point&, Fix&) { return seconds < from || seconds > to; };
}
Mishap shifted(double from, double to, Point by) {
  return [=](double seconds, Point& point, Fix&) {
    if (seconds >= from && seconds <= to) point += by;
    return true;
  };
}

TEST(Receiver, AGapCostsALapOnlyWhereItCanHideTheLine) {
  EXPECT_THAT(circling_with(lost_from(30, 33.5)), ElementsAre(20, 20, 20, 20));
  EXPECT_THAT(circling_with(lost_from(21.5, 22.5)), ElementsAre(20, 20, 20, 20));
  EXPECT_THAT(circling_with(lost_from(18, 26)), ElementsAre(kUnsure, 20, 20));
  EXPECT_THAT(circling_with(lost_from(10, 31)), ElementsAre(kUnsure, 20, 20));
  EXPECT_THAT(drive(circle, 85, 10, {east_line()}, lost_from(78, 84)).timing().advice,
              ElementsAre(HasSubstr("a lap may be lost")));
}

TEST(Receiver, StrayFixesAreDroppedAndAJumpThatStaysIsDoubted) {
  EXPECT_THAT(circling_with(shifted(20, 20, {10, 33}), 2), ElementsAre(20, 20, 20, 20));
  EXPECT_THAT(circling_with(shifted(20.5, 21.3, {0, 30})), ElementsAre(20, 20, 20, 20));
  EXPECT_THAT(circling_with(shifted(0, 0, {3e6, 2e6})), ElementsAre(20, 20, 20, 20));
  EXPECT_THAT(circling_with(shifted(30, 99, {0, 20})), ElementsAre(20, kUnsure, 20, 20));
  EXPECT_THAT(circling_with(shifted(29, 32, {0, 9})), ElementsAre(20, 20, 20, 20));
}

TEST(Receiver, AClockThatLeapsMakesItsLapUnsure) {
  for (const Duration leap : {-18s, -1s, 1s, 18s}) {
    for (const bool bare_log : {false, true}) {
      if (bare_log && leap < 0s) continue;
      EXPECT_THAT(circling_with([&](double seconds, Point&, Fix& fix) {
                    if (seconds > 30) fix.gps_time += leap;
                    if (seconds > 30 && bare_log) fix.at += leap;
                    return true;
                  }),
                  ElementsAre(20, kUnsure, 20, 20))
          << to_seconds(leap) << " " << bare_log;
    }
  }
}

TEST(Receiver, NoiseAloneCastsNoDoubt) {
  std::mt19937 dice(1);
  std::normal_distribution<double> noise(0, 0.3);
  for (const double rate : {1, 5, 25}) {
    const auto times = circling_with(
        [&](double, Point& point, Fix&) {
          point += Point(noise(dice), noise(dice));
          return true;
        },
        rate);
    EXPECT_THAT(times, testing::AllOf(testing::SizeIs(4), Each(DoubleNear(20, 0.11)))) << rate;
  }
}

TEST(Receiver, NoMishapMakesAWrongTimeLookRight) {
  std::mt19937 dice(2);
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(dice);
  };
  int sure = 0;
  for (int trial = 0; trial < 1200; ++trial) {
    const double rate = std::array{2, 5, 10, 25}.at(trial % 4);
    const double from = between(0, 70);
    const double length = std::exp(between(-3, 3));
    const auto by = std::polar(std::exp(between(2, 5)), between(0, kTurn));
    const Mishap frozen = [&](double seconds, Point& point, Fix&) {
      if (seconds > from && seconds < from + length) point = circle(std::floor(from * rate) / rate);
      return true;
    };
    const std::array mishaps{lost_from(from, from + length),
                             shifted(from, from + (rate < 5 ? 0.5 : length), by), frozen};
    for (const double time : circling_with(mishaps.at(trial % 3), rate)) {
      if (time == kUnsure) continue;
      ++sure;
      EXPECT_NEAR(time, 20, 0.21) << "trial " << trial << " at " << rate << " Hz, from " << from
                                  << " for " << length << " by " << by;
    }
  }
  EXPECT_GT(sure, 3600);
}

TEST(Line, OfAnyLengthTimesTheSkidpadLeftAndRight) {
  for (const double half : {2.0, 6.5, 15.0, 25.0}) {
    const auto course = drive(skidpad, 23, 10, {line_between({-half, 0}, {half, 0})});
    EXPECT_THAT(times_of(course), ElementsAre(5, 5, 5.2, 5.2)) << half;
    const auto run = summarise(course.laps()).skidpad.value();
    EXPECT_NEAR(to_seconds(run.right), 5, 0.01);
    EXPECT_NEAR(to_seconds(run.left), 5.2, 0.01);
    EXPECT_EQ(course.timing().advice.empty(), half < 18);
  }
}

TEST(Line, AcrossTheWholeTrackStillGivesWholeLaps) {
  const auto course = drive(circle, 85, 10, {line_between({-60, 0}, {140, 0})});
  EXPECT_THAT(times_of(course), ElementsAre(20, 20, 20, 20));
  EXPECT_THAT(course.timing().advice, ElementsAre(HasSubstr("draw it shorter")));
}

TEST(Line, ThatIsMissedOrLiesAlongTheTrackSaysWhatToChange) {
  const Route wide_once = [](double seconds) {
    return circle(seconds) * (1 + 0.16 * std::exp(-std::pow((seconds - 22) / 3, 2)));
  };
  const auto missed = drive(wide_once, 45, 10, {east_line()});
  ASSERT_THAT(times_of(missed), ElementsAre(kUnsure));
  EXPECT_THAT(missed.laps()[0].doubt, HasSubstr("2.0 m beyond the start line's end"));
  EXPECT_THAT(drive(circle, 45, 10, {line_between({53, 0}, {60, 0})}).timing().advice,
              ElementsAre(HasSubstr("3.0 m beyond its end")));
  const auto along = drive(circle, 45, 10, {line_between({49.5, -4}, {50.5, 4})});
  EXPECT_THAT(along.laps().at(0).doubt, HasSubstr("along the track"));
}

TEST(Sectors, CountInTheOrderOfPassingAndMakeTheIdealLap) {
  // The second lap is faster in its first half, and slower in its second.
  const Route uneven = [](double seconds) {
    const double into = std::clamp(seconds - 22.03, 0.0, 20.0);
    return circle(seconds + std::pow(std::sin(into / 20 * kTurn / 2), 2));
  };
  const auto course =
      drive(uneven, 45, 10,
            {.start = east_line(),
             .sectors = {line_between({-44, 0}, {-56, 0}), line_between({0, 44}, {0, 56})}});
  EXPECT_NEAR(to_seconds(course.laps().at(0).sectors.at(0)), 5, 0.01);
  EXPECT_NEAR(to_seconds(course.laps().at(0).sectors.at(2)), 10, 0.01);
  EXPECT_NEAR(to_seconds(summarise(course.laps()).ideal.value()), 19.02, 0.02);
}

/// Stands at `north` for 3 s, pulls away at 8 m/s², and rolls back the same way. Twice.
Route drag_strip(double north) {
  return [north](double seconds) {
    const double into = std::fmod(seconds, 40);
    const double out = 4 * std::pow(std::clamp(into - 3, 0.0, 5.0), 2);
    const double braking = std::clamp(into - 8, 0.0, 4.0);
    const double back = (1 - std::cos(std::clamp(into - 12, 0.0, 26.0) / 26 * kTurn / 2)) * 90;
    return Point(0, north + out + 40 * braking - 5 * braking * braking - back);
  };
}

TEST(Runs, GoFromTheStartToTheFinishAndNotBack) {
  Gates gates{line_between({-3, 0}, {3, 0}), line_between({-3, 75}, {3, 75})};
  EXPECT_THAT(times_of(drive(drag_strip(-0.3), 80, 10, gates)), ElementsAre(4.1, 4.1));
  EXPECT_THAT(times_of(drive(drag_strip(-0.3), 80, 10, gates, lost_from(42, 46))),
              ElementsAre(4.1, kUnsure));
  const Route crept_over = [](double seconds) {
    return seconds < 2 ? Point(0, seconds - 1.5) : drag_strip(0.5)(seconds - 2);
  };
  EXPECT_THAT(drive(crept_over, 14, 10, gates).laps().at(0).doubt, HasSubstr("stood"));
  std::swap(gates.start, gates.finish);
  const auto exchanged = drive(drag_strip(-0.3), 12, 10, gates);
  EXPECT_THAT(exchanged.laps(), IsEmpty());
  EXPECT_THAT(exchanged.timing().advice, ElementsAre(HasSubstr("exchange")));
}

TEST(Tracks, AreKnownByPositionAndKeepTheirBestLap) {
  const Scratch scratch;
  const auto first = drive(circle, 45, 10, {east_line()});
  write_tracks(scratch.path() / "t.json", {track_to_save(first, nullptr).value()});
  const Tracks saved =
      std::make_shared<std::vector<SavedTrack>>(read_tracks(scratch.path() / "t.json"));
  EXPECT_FALSE(track_to_save(first, saved));

  auto slower = drive([](double seconds) { return circle(seconds * 0.8); }, 30, 5, {});
  slower.set_gates({StartLine::parse("38,-9,38.0001,-9")}, saved);
  ASSERT_THAT(times_of(slower), ElementsAre(25));
  const auto record = TrackRecord::of(saved->front()).value();
  const LapMatch match(slower, slower.laps()[0], record.course, record.lap);
  const auto& lap = match.lap();
  EXPECT_NEAR(match.time_lost().value_at(lap.from + 10s).value(), 2, 0.03);
  EXPECT_NEAR(match.time_lost().value_at(lap.to).value(), 5, 0.01);
  EXPECT_NEAR(to_seconds(match.other_at(lap.from + 10s).value()), 8, 0.03);
}

}  // namespace
}  // namespace pitlink::pit
