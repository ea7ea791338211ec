// An end that sleeps, or that a busy machine holds up, on a link that does or does not fail.
#include <gmock/gmock.h>

#include "proto/outage_log.h"
#include "proto/simulator.h"

namespace pitlink {
namespace {

/// A car that sends pictures and keeps its log of outages.
class Lap {
 public:
  explicit Lap(unsigned seed, Simulator::Radio radio = {}) : simulator(seed, radio) { run(3s); }

  void run(Duration length) {
    for (const auto end = simulator.now() + length; simulator.now() < end; ++steps_) {
      simulator.advance(1ms);
      simulator.car().events.clear();
      simulator.pit().events.clear();
      const auto now = simulator.clock_of(simulator.car());
      if (simulator.now() < simulator.car().frozen_until) continue;
      const auto link = state_of(simulator.car());
      if (steps_ % 33 == 0 && link.takes_picture)
        simulator.car().session.send(Id::kVideo, Bytes(link.capacity.bytes_in(10ms)), now);
      if (steps_ % 100 != 0) continue;
      for (const auto& change : log_.update(link, now)) outages += change.up ? 0 : 1;
    }
  }

  [[nodiscard]] LinkState state_of(const Simulator::End& end) const {
    return end.session.state(simulator.clock_of(end));
  }
  /// Of each end's idea of the other's clock, the worse.
  [[nodiscard]] Duration clock_error() {
    const auto truth = simulator.car().skew - simulator.pit().skew;
    return std::max(std::chrono::abs(state_of(simulator.pit()).peer_clock_offset.value() - truth),
                    std::chrono::abs(state_of(simulator.car()).peer_clock_offset.value() + truth));
  }

  Simulator simulator;
  int outages = 0;

 private:
  OutageLog log_;
  int steps_ = 0;
};

TEST(SleepingEnd, BothClocksAreKnownAgainAtOnce) {
  for (unsigned seed = 0; seed < 48; ++seed) {
    const Duration delay = seed % 3 * 15ms + 1ms;
    Lap lap(seed, {.delay = delay});
    auto& simulator = lap.simulator;
    const Duration sleep = 200ms + simulator.roll(20'000) * 1ms;
    lap.run(simulator.roll(2000) * 1ms);
    simulator.sleep(seed % 8 < 6 ? simulator.pit() : simulator.car(), sleep);
    // A real laptop loses its Wi-Fi too; a paused virtual machine keeps its connection.
    if (seed % 2 == 0 || seed % 8 >= 6) simulator.cut(sleep);
    lap.run(sleep + 300ms);
    // No estimate can be sure to less than the path's own delay.
    for (int look = 0; look < 10; ++look, lap.run(400ms))
      ASSERT_LT(to_ms(lap.clock_error() - delay), 15) << "seed " << seed << ", look " << look;
  }
}

TEST(SleepingEnd, AnOutageAloneDoesNotMoveTheClock) {
  Lap lap(1);
  lap.simulator.stall(lap.simulator.pit(), 140ms);
  for (int look = 0; look < 100; ++look, lap.run(10ms)) ASSERT_LT(to_ms(lap.clock_error()), 3);
}

TEST(LatePit, IsNoOutageAtEitherEndAndNoWeakLink) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    Lap lap(seed);
    for (int turn = 0; turn < 20; ++turn) {
      const Duration late = 100ms + lap.simulator.roll(1500) * 1ms;
      lap.simulator.freeze(lap.simulator.pit(), late);
      lap.run(late + 150ms + lap.simulator.roll(300) * 1ms);
      ASSERT_GT(lap.state_of(lap.simulator.car()).capacity.kbit, 8000) << "seed " << seed;
    }
    EXPECT_EQ(lap.simulator.connections(), 1) << "seed " << seed;
    EXPECT_EQ(lap.outages, 0) << "seed " << seed;
  }
}

TEST(LatePit, StillFindsALostLinkInEitherDirection) {
  for (const bool towards_car : {false, true}) {
    Lap lap(1);
    auto& simulator = lap.simulator;
    simulator.stall(towards_car ? simulator.car() : simulator.pit(), 1h);
    simulator.freeze(simulator.pit(), 400ms);
    lap.run(400ms + 250ms);
    EXPECT_EQ(simulator.connections(), 2) << towards_car;
  }
}

TEST(OutageLog, HasEachRealOutageWithItsTimes) {
  using Change = OutageLog::Change;
  const Time start{1h};
  OutageLog log;
  EXPECT_THAT(log.update({.up = true}, start), testing::ElementsAre(Change{true, start}));
  EXPECT_THAT(log.update({}, start + 1s), testing::IsEmpty());
  // The pit was late for only a part of this one.
  EXPECT_THAT(log.update({.up = true, .peer_lateness = 200ms}, start + 2s),
              testing::ElementsAre(Change{false, start + 1s}, Change{true, start + 2s}));
  EXPECT_THAT(log.update({}, start + 3s), testing::IsEmpty());
  EXPECT_THAT(log.update({}, start + 9s), testing::ElementsAre(Change{false, start + 3s}));
  EXPECT_THAT(log.end(start + 10s), testing::IsEmpty());
  (void)log.update({.up = true}, start + 11s);
  EXPECT_THAT(log.close(), testing::IsEmpty());
  (void)log.update({}, start + 12s);
  EXPECT_THAT(log.close(), testing::ElementsAre(Change{false, start + 12s}));
}

}  // namespace
}  // namespace pitlink
