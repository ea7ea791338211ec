#include <gtest/gtest.h>

#include "proto/simulator.h"
#include "proto/traffic.h"

namespace pitlink {
namespace {

void misbehave(Simulator& simulator) {
  auto& end = simulator.roll(2) == 0 ? simulator.car() : simulator.pit();
  switch (simulator.roll(120)) {
    case 0: simulator.cut(simulator.roll(4) == 0 ? simulator.roll(400) * 1ms : 0ms); break;
    case 1: simulator.stall(end, simulator.roll(300) * 1ms); break;
    case 2: simulator.corrupt(end); break;
    case 3:
      simulator.set_radio({{500.0 + simulator.roll(30'000)}, (1 + simulator.roll(20)) * 1ms});
      break;
    default: break;
  }
}

/// Runs one schedule of faults, then lets the link be, and checks what arrived.
void run_schedule(unsigned seed, Duration length, int burst, Traffic& up) {
  Simulator simulator(seed, {});
  Traffic down;
  const auto step = [&] {
    simulator.advance(5ms);
    up.collect(simulator, simulator.pit());
    down.collect(simulator, simulator.car());
  };
  for (const auto end = simulator.now() + length; simulator.now() < end; step()) {
    misbehave(simulator);
    for (int count = simulator.roll(burst); count > 0; --count) {
      up.send(simulator, simulator.car(), simulator.roll(2) == 0 ? Id::kStatus : Id{32768},
              simulator.roll(8) == 0 ? simulator.roll(700) : 0);
    }
    if (simulator.roll(4) == 0) up.send(simulator, simulator.car(), Id::kVoice, 200);
    if (simulator.roll(7) == 0)
      up.send(simulator, simulator.car(), Id::kVideo, simulator.roll(4000));
    if (simulator.roll(10) == 0)
      down.send(simulator, simulator.pit(), Id::kCommand, simulator.roll(2) == 0 ? 494 : 10);
  }
  simulator.set_radio({});
  const auto done = [&] {
    return up.delivered_all(Id::kStatus) && up.delivered_all(Id{32768}) &&
           down.delivered_all(Id::kCommand);
  };
  for (const auto end = simulator.now() + 30s; simulator.now() < end && !done();) step();
  EXPECT_TRUE(done()) << "seed " << seed;
  EXPECT_EQ(up.wrong() + down.wrong(), 0) << "seed " << seed;
  EXPECT_FALSE(simulator.out_of_step()) << "seed " << seed;
}

TEST(Simulation, TheHighPriorityArrivesOnceAndInOrderAndMediaIsNeverTorn) {
  for (unsigned seed = 0; seed < 3000 && !HasFailure(); ++seed) {
    Traffic traffic;
    run_schedule(seed, 2s, 3, traffic);
  }
}

TEST(Simulation, TheSameHoldsAcrossTheWrapOfTheNumbers) {
  for (unsigned seed = 0; seed < 20 && !HasFailure(); ++seed) {
    Traffic traffic;
    run_schedule(seed, 40s, 50, traffic);
    EXPECT_GT(traffic.packets(), 3U * 65536);
  }
}

/// Offers more pictures and copying than the radio can take, beside voice and control.
Traffic saturate(Simulator& simulator, Duration length, std::size_t picture_bytes) {
  Traffic traffic;
  auto& car = simulator.car();
  for (auto at = 0ms; at < length; ++at) {
    simulator.advance(1ms);
    const auto link = car.session.state(simulator.clock_of(car));
    if (at % 33ms == 0ms && link.takes_picture)
      traffic.send(simulator, car, Id::kVideo, picture_bytes);
    if (link.spare_queued < 16'000) traffic.send(simulator, car, Id::kCopyReply, 16'000);
    if (at % 72ms == 0ms) traffic.send(simulator, car, Id::kVoice, 72);
    if (at % 500ms == 0ms) traffic.send(simulator, car, Id::kStatus, 100);
    traffic.collect(simulator, simulator.pit());
  }
  return traffic;
}

TEST(Simulation, VoiceAndControlStayPromptOnASaturatedRadio) {
  Simulator simulator(1, {{2000}, 5ms});
  auto traffic = saturate(simulator, 60s, 60'000);
  EXPECT_GT(traffic.arrived(Id::kVideo), 150U);
  EXPECT_LT(traffic.delay_percentile(Id::kVoice, 99), 100ms);
  EXPECT_LT(traffic.delay_percentile(Id::kStatus, 99), 100ms);
}

TEST(Simulation, TheCapacityEstimateFollowsTheRadioAndTheClocksAreMatched) {
  Simulator simulator(1, {});
  for (const double kbit : {11'000, 2000, 18'000, 500}) {
    simulator.set_radio({{kbit}, 3ms});
    (void)saturate(simulator, 4s, static_cast<std::size_t>(kbit * 2));
    const auto link = simulator.car().session.state(simulator.clock_of(simulator.car()));
    EXPECT_NEAR(link.capacity.kbit / kbit, 0.82, 0.18) << kbit;
    EXPECT_NEAR(to_ms(link.peer_clock_offset.value_or(0us) - 1000h), 0, 20) << kbit;
  }
}

TEST(Simulation, ASlowOrLongLinkIsNotMistakenForADeadOne) {
  for (const auto radio :
       {Simulator::Radio{{100}, 5ms}, {{1000}, 5ms}, {{5000}, 40ms}, {{5000}, 150ms}}) {
    Simulator simulator(1, radio);
    auto traffic = saturate(simulator, 60s, 3000);
    EXPECT_LE(simulator.connections(), 2) << radio.rate.kbit;
    EXPECT_GT(traffic.arrived(Id::kVideo), 50U) << radio.rate.kbit;
  }
}

}  // namespace
}  // namespace pitlink
