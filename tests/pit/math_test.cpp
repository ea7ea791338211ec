#include "common/telemetry/channels/dashboard.h"
#include "common/telemetry/channels/wanted_frames.h"
#include "common/telemetry/math/names.h"
#include "support/made_bus.h"

namespace pitlink::pit {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// The value that an expression has with 3 in A.X and 4 in A.Y.
double value_of(const std::string& expression) {
  MadeBus bus({"R=" + expression});
  bus.send(0s, MadeBus::kA, {3, 4});
  return bus.values("R").at(0);
}

std::string problem_of(const std::string& expression) {
  const MadeBus bus({"R=" + expression});
  return bus.catalogue().math()->problems().at("R");
}

TEST(Math, OperatorsBindAsInSchool) {
  EXPECT_EQ(value_of("A.X+A.Y*2"), 11);
  EXPECT_EQ(value_of("A.X*A.Y"), 12);
  EXPECT_EQ(value_of("A.X\u00A0* A.Y"), 12);
  EXPECT_EQ(value_of("-A.X^2"), -9);
  EXPECT_EQ(value_of("2^A.X^2"), 512);
  EXPECT_EQ(value_of("A.Y - A.X - 1"), 0);
  EXPECT_EQ(value_of("24 / A.Y / A.X"), 2);
  EXPECT_EQ(value_of("A.X < A.Y && !(A.X == 4) || 0"), 1);
  EXPECT_EQ(value_of("A.X >= 4 ? 1 : sqrt(A.X^2 + \"A.Y\"^2)"), 5);
  EXPECT_EQ(value_of("1e3 * A.X + .5"), 3000.5);
}

TEST(Math, BitsBindTighterThanComparisons) {
  EXPECT_EQ(value_of("A.X & 2 == 2 && A.Y | 1 == 5"), 1);
  EXPECT_EQ(value_of("(A.Y << 2 | A.X) >> 1"), 9);
  EXPECT_EQ(value_of("xor(A.X, 0xFF) & ~4"), 248);
  EXPECT_EQ(value_of("bit(A.Y, 2) + bit(A.Y, 1) + bit(-A.X, 40)"), 2);
}

TEST(Math, AGroupDoesWithoutMembersAndSaysSo) {
  MadeBus bus(
      {"Low=min(A.X, B.Z)", "Clamped=max(B.Z, 0)", "Rest=max(*.* !GPS.* !Y)", "Sum=sum(A.*, B.*)"});
  const auto lack = [&](const char* channel, Duration at) {
    return bus.telemetry.trace(channel).shortfall_at(at).text();
  };
  for (auto at = 0ms; at < 9s; at += 100ms) {
    bus.send(at, MadeBus::kA, {5, 90});
    if (at >= 2s && at < 4s) bus.send(at + 1ms, MadeBus::kB, {1});
  }
  EXPECT_EQ(lack("Low", 1s), "1 of 2");
  EXPECT_EQ(lack("Sum", 1500ms), "short: 2 of 3");
  EXPECT_EQ(lack("Low", 3s), "");
  EXPECT_EQ(lack("Low", 8s), "1 of 2, 1 quiet");
  EXPECT_EQ(bus.values("Low").back(), 1);
  EXPECT_EQ(bus.values("Rest").back(), 5);
  EXPECT_EQ(bus.telemetry.trace("Clamped").count_until(1900ms), 0U);
}

TEST(Pace, BurstsAreUsualAndADropoutIsNot) {
  Pace bursts;
  for (auto at = 0ms; at < 60s; at += 2s) {
    for (const auto late : {0ms, 1ms, 2ms}) EXPECT_GT(bursts.note(at + late), 2s) << at.count();
  }
  Pace steady;
  for (auto at = 0ms; at < 60s; at += at == 20s || at == 50s ? 4s : 10ms) {
    EXPECT_EQ(steady.note(at), at < 1s ? 3s : kLeastPatience) << at.count();
  }
}

TEST(Limits, CompareAtTheSignalsResolution) {
  for (const auto& signal :
       {Signal{.bits = 16, .factor = 0.1}, Signal{.bits = 16, .factor = 0.100000001490116}}) {
    const Threshold limit({.low = 12.6, .high = 12.6}, Level::kAlarm, signal);
    for (const std::uint64_t raw : {125, 126, 127})
      EXPECT_EQ(limit.excess(static_cast<double>(signal.value_of(raw))).has_value(), raw != 126);
  }
  EXPECT_FALSE(Threshold({.high = 12.6}, Level::kAlarm, {.bits = 32, .type = Signal::Type::kFloat})
                   .excess(12.6F));
}

TEST(Limits, GoOffOnNamedStatesNumbersAndBits) {
  const Signal state{.bits = 8, .value_names = {{1, "Run"}, {2, "Fault"}, {3, "FAULT"}}};
  const Threshold limit({.states = "fault, 9 ,Bit 4, Off, bit 8"}, Level::kAlarm, state);
  for (const int value : {0, 1, 2, 3, 8, 9, 16, 17})
    EXPECT_EQ(limit.excess(value).has_value(), value > 1 && value != 8) << value;
  EXPECT_THAT(limit.unknown_states(), ElementsAre("Off", "bit 8"));
}

TEST(Math, AThinLinkIsAskedForTheFramesBehindAComputedChannel) {
  const MadeBus bus({"R=A.X*A.Y"});
  const auto frames = frames_holding({"R"}, bus.catalogue());
  EXPECT_EQ(frames.size(), 1U);
  EXPECT_EQ(frames, frames_holding({"A.X", "A.Y"}, bus.catalogue()));
}

TEST(Math, AStarGathersOnlyWhereItIsNoProduct) {
  EXPECT_EQ(value_of("min(A.*)"), 3);
  EXPECT_EQ(value_of("mean(A.*, 8)"), 5);
  EXPECT_EQ(value_of("max(A.X*2, 0)"), 6);
  EXPECT_EQ(value_of("max(A.X*A.Y)"), 12);
  EXPECT_EQ(value_of("max(A.X*(A.Y+1))"), 15);
  EXPECT_EQ(value_of("sum(A*X)*A.Y"), 12);
}

TEST(Math, AMistakeIsNamedWithItsPlace) {
  EXPECT_THAT(problem_of("A.X + B.Q"), HasSubstr("character 7 (\"B.Q\"): there is no channel"));
  EXPECT_THAT(problem_of("2 * y"), HasSubstr("(A.Y?)"));
  EXPECT_THAT(problem_of("(A.X + 1"), HasSubstr("at the end, character 9: expected )"));
  EXPECT_THAT(problem_of("A.X * 1,5"), HasSubstr("decimals take a point"));
  EXPECT_THAT(problem_of("1 < A.X < 5"), HasSubstr("&&"));
  EXPECT_THAT(problem_of("min(Q*)"), HasSubstr("no channel matches"));
  EXPECT_THAT(problem_of("smooth(A.X, A.Y)"), HasSubstr("number of seconds"));
  EXPECT_THAT(problem_of("R + 1"), HasSubstr("only those before it"));
  EXPECT_THAT(problem_of(std::string(3000, '(')), HasSubstr("too deeply"));
  EXPECT_THAT(problem_of(""), HasSubstr("expected a channel"));
  EXPECT_THAT([] { (void)MathDefinition::parse("my power=1"); }, throws_with("no name"));
}

TEST(Math, IsComputedOnceAFrameAndOnlyWhileEveryInputIsFresh) {
  MadeBus bus({"Two=2", "S=A.X+A.Y+B.Z*Two", "T=S+A.X"});
  for (auto at = -2s + 0ms; at < 0ms; at += 100ms) bus.send(at, MadeBus::kB, {0});
  bus.send(0ms, MadeBus::kA, {1, 1});
  bus.send(50ms, MadeBus::kB, {10});
  bus.send(150ms, MadeBus::kB, {20});
  bus.send(600ms, MadeBus::kA, {2, 2});
  bus.send(700ms, MadeBus::kA, {3, 3});
  EXPECT_THAT(bus.values("S"), ElementsAre(2, 22, 42, 44));
  EXPECT_THAT(bus.values("T"), ElementsAre(3, 23, 43, 46));
  for (const auto at : {640ms, 660ms})
    EXPECT_EQ(bus.telemetry.trace("T").stale(at), at > 650ms) << at.count();
}

TEST(Math, ARateMovesOnOnlyWithItsOwnInputAndAGapAddsNothing) {
  MadeBus bus({"R=rate(A.X)+B.Z", "I=integral(A.X)", "M=smooth(A.X, 0.15)", "D=1/(A.X-4)"});
  bus.send(0ms, MadeBus::kB, {0});
  bus.send(0ms, MadeBus::kA, {2, 0});
  bus.send(100ms, MadeBus::kA, {4, 0});
  bus.send(150ms, MadeBus::kB, {1});
  bus.send(200ms, MadeBus::kA, {8, 0});
  bus.send(60s, MadeBus::kA, {100, 0});
  const auto near = [](double value) { return testing::DoubleNear(value, 1e-9); };
  EXPECT_THAT(bus.values("R"), ElementsAre(near(20), near(21), near(41)));
  EXPECT_THAT(bus.values("I"), ElementsAre(0, near(0.3), near(0.9), near(0.9)));
  EXPECT_THAT(bus.values("M"), ElementsAre(2, near(4), near(20.0 / 3), 100));
  EXPECT_EQ(bus.telemetry.trace("I").shortfall_at(60s).text(), "lacks 59.8 s");
  EXPECT_EQ(bus.values("D").size(), 3U);
}

TEST(Math, AnIntegralWaitsForTheLogAfterAnOutage) {
  MadeBus bus({"I=integral(A.X)", "P=A.X*2"});
  bus.send(30s, MadeBus::kA, {5, 0}, Arrival::kAhead);
  EXPECT_THAT(bus.values("P"), ElementsAre(10));
  EXPECT_THAT(bus.values("I"), ElementsAre());
}

TEST(Limits, WaitForTheirTimeAndTheirCondition) {
  MadeBus bus({}, {{.channel = "A.X", .low = 2, .wait = 300ms, .when = "A.Y > 30"}});
  const auto run = [&](Duration from, Duration to, std::uint8_t oil, std::uint8_t revs) {
    for (auto at = from; at < to; at += 100ms) bus.send(at, MadeBus::kA, {oil, revs});
  };
  run(0s, 2s, 0, 10);
  run(2s, 2300ms, 0, 50);
  run(2300ms, 3s, 5, 50);
  EXPECT_THAT(bus.breaches, ElementsAre());
  run(3s, 3500ms, 1, 50);
  EXPECT_THAT(bus.breaches, ElementsAre(3300ms, 3400ms));
  for (const auto at : {1000ms, 2200ms, 3200ms, 3400ms})
    EXPECT_EQ(make_dashboard(bus.telemetry, at).gauges.at(0).alarm, at == 3400ms) << at.count();
}

TEST(Limits, AWaitStartsAgainAfterASilenceButNotOnASlowChannel) {
  MadeBus bus({}, {{.channel = "A.X", .high = 60, .wait = 1s}});
  for (const auto at : {0ms, 100ms, 10'000ms, 20'000ms, 30'000ms})
    bus.send(at, MadeBus::kA, {90, 0});
  EXPECT_THAT(bus.breaches, ElementsAre(20s, 30s));
}

TEST(Limits, AWaitGoesOnFromBurstToBurst) {
  MadeBus bus({}, {{.channel = "A.X", .high = 60, .wait = 1s}});
  for (const auto at : {0ms, 100ms, 6000ms, 6100ms, 12'000ms}) bus.send(at, MadeBus::kA, {90, 0});
  EXPECT_THAT(bus.breaches, ElementsAre(12s));
}

TEST(Math, AnIntegralRemembersThatItsSumWasShort) {
  MadeBus bus({"I=integral(sum(A.X, B.Z))"});
  for (auto at = 0ms; at < 9s; at += 100ms) {
    bus.send(at, MadeBus::kA, {5, 0});
    if (at >= 5s) bus.send(at + 1ms, MadeBus::kB, {1});
  }
  EXPECT_EQ(bus.telemetry.trace("I").shortfall_at(8s).text(), "lacks 4.0 s");
}

TEST(Limits, ADeadSensorInTheConditionDoesNotSilenceTheAlarm) {
  MadeBus bus({}, {{.channel = "A.X", .low = 2, .when = "B.Z > 30"}});
  for (auto at = 0s; at <= 6s; ++at) bus.send(at, MadeBus::kA, {0, 0});
  EXPECT_THAT(bus.breaches, ElementsAre(6s));
}

TEST(Limits, ThatCanNeverBeMetAreObjectedTo) {
  const MadeBus bus({});
  const auto objection = [&](const Tile& tile) { return objection_to(tile, bus.catalogue()); };
  EXPECT_EQ(objection({.channel = "A.*", .low = 1, .high = 254}), "");
  EXPECT_THAT(objection({.channel = "A.X", .low = 9, .high = 3}), HasSubstr("every value"));
  EXPECT_THAT(objection({.channel = "A.*", .high = 255}), HasSubstr("never above 255"));
  EXPECT_THAT(objection({.channel = "A.X", .low = 0}), HasSubstr("never below 0"));
  EXPECT_THAT(objection({.channel = "A.X", .low = 300}), HasSubstr("always below"));
  EXPECT_THAT(objection({.channel = "A.X", .low = 1, .when = "Rpm > 1"}), HasSubstr("character 1"));
}

TEST(Limits, ManyCellsAreOneChartAndOneAlarmThatNamesTheWorst) {
  MadeBus bus({}, {{.channel = "A.*", .low = 100}, {.channel = "B.Z", .high = 10}});
  bus.send(1s, MadeBus::kB, {30});
  bus.send(1s, MadeBus::kA, {99, 90});
  EXPECT_THAT(bus.alarms.worst_first(), ElementsAre("B.Z", "A.*"));
  (void)bus.alarms.advance(1s, 1s);
  bus.send(1100ms, MadeBus::kA, {99, 91});
  EXPECT_EQ(bus.alarms.present().at("A.*"), "91 V (Y)");
  const auto gauge = make_dashboard(bus.telemetry, 1100ms).gauges.at(0);
  EXPECT_EQ(gauge.bars.size(), 2U);
  EXPECT_EQ(gauge.lowest, "Y 91");
}

TEST(Names, CellsAreInTheOrderOfTheirNumbers) {
  EXPECT_TRUE(in_natural_order("Cell2", "Cell10") && in_natural_order("A24", "B1"));
  EXPECT_FALSE(in_natural_order("Cell010", "Cell9") || in_natural_order("Cell", "Cell"));
  EXPECT_TRUE(matches("*.V_*", "M.V_1") && !matches("a*ab", "ab") && !matches("*.V", "M.V_1"));
}

}  // namespace
}  // namespace pitlink::pit
