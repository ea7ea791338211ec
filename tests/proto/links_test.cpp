// Several links, and thin ones, in virtual time.
#include <gtest/gtest.h>

#include <random>

#include "proto/link_messages.h"
#include "proto/links_simulator.h"
#include "proto/thin_readings.h"
#include "proto/traffic.h"

namespace pitlink {
namespace {

using Condition = SimulatedLink::Condition;
using Conditions = std::function<Condition(Time)>;

constexpr Condition kGoodWifi{};
constexpr Condition kNoLink{.kbit = 0};
constexpr Condition kMobile{.kbit = 5000, .delay = 20ms, .mobile = true};
constexpr Condition kSerial{.kbit = 40, .delay = 50ms};

Conditions changing(Condition before, Duration at, Condition after) {
  return [=](Time now) { return now < LinksSimulator::kStart + at ? before : after; };
}
Conditions steady(Condition condition) { return changing(condition, {}, condition); }

/// Pictures that follow the capacity, voice, and control messages both ways.
void drive(LinksSimulator& world, Traffic& traffic, Duration length, bool sending = true) {
  for (const auto end = world.now() + length; world.now() < end;) {
    world.advance(2ms);
    const auto every = [&](Duration period) {
      return sending && world.now().time_since_epoch() % period < 2ms;
    };
    auto& car = world.car();
    const auto link =
        every(34ms) || every(20ms) ? car.session.state(world.clock_of(car)) : LinkState{};
    if (every(34ms) && link.takes_picture)
      traffic.send(world, car, Id::kVideo,
                   std::min<std::size_t>(link.capacity.bytes_in(20ms), 4000));
    if (link.up && every(link.thin ? 100ms : 20ms)) traffic.send(world, car, Id::kVoice, 70);
    if (every(500ms) && car.session.greeted()) traffic.send(world, car, Id::kStatus, 300);
    if (every(700ms) && world.pit().session.greeted())
      traffic.send(world, world.pit(), Id::kCommand, 30);
    traffic.collect(world, car);
    traffic.collect(world, world.pit());
  }
}

/// Fades, outages and holds, each a fraction of a second to two. It ends up good.
Conditions random_conditions(std::mt19937& dice, Duration length) {
  const std::array kinds{kGoodWifi,
                         kGoodWifi,
                         kMobile,
                         kSerial,
                         kNoLink,
                         kNoLink,
                         Condition{.kbit = 400},
                         Condition{.kbit = 0, .holds = true}};
  std::map<Time, Condition> until{{Time::max(), kGoodWifi}};
  for (Duration at{}; at < length;) {
    at += Duration(dice() % 2'000'000);
    until[LinksSimulator::kStart + std::min(at, length)] = kinds.at(dice() % kinds.size());
  }
  return [until](Time now) { return until.upper_bound(now)->second; };
}

void check_seeds(unsigned count) {
  int moves = 0;
  for (unsigned seed = 0; seed < count; ++seed) {
    std::mt19937 dice(seed);
    LinksSimulator world;
    for (unsigned link = 0; link < 2 + seed % 2; ++link)
      world.add_link(random_conditions(dice, 8s), link > 0 && dice() % 2 == 0);
    Traffic traffic;
    drive(world, traffic, 8s);
    drive(world, traffic, 4s, false);
    ASSERT_FALSE(world.faulted()) << seed;
    ASSERT_EQ(traffic.wrong(), 0) << seed;
    ASSERT_TRUE(traffic.delivered_all(Id::kStatus) && traffic.delivered_all(Id::kCommand)) << seed;
    ASSERT_TRUE(world.car().session.state(world.clock_of(world.car())).takes_picture) << seed;
    moves += world.moves();
  }
  EXPECT_GT(moves, count);
}

TEST(Links, KeepEachControlMessageOnceAndInOrderThroughIndependentFaults) { check_seeds(200); }

// scripts/test --full runs this one.
TEST(Links, DISABLED_KeepThemThroughThousandsOfSeeds) { check_seeds(5000); }

TEST(Links, PauseBrieflyWhenTheOneInUseVanishes) {
  for (const bool metered : {false, true}) {
    for (auto at = 3000ms; at < 3100ms; at += 7ms) {
      LinksSimulator world;
      world.add_link(changing(kGoodWifi, at, kNoLink));
      world.add_link(steady(metered ? kMobile : Condition{.delay = 3ms}), metered);
      Traffic traffic;
      drive(world, traffic, 4s);
      EXPECT_EQ(world.in_use(), 1U);
      EXPECT_LE(traffic.longest_pause(Id::kVideo), 250ms);
      EXPECT_LE(traffic.longest_pause(Id::kVoice), 200ms);
    }
  }
}

TEST(Links, LeaveAFadingOneAndDoNotFlapBetweenTwoThatWaver) {
  LinksSimulator fading;
  fading.add_link(changing(kGoodWifi, 2s, {.kbit = 1500}));
  fading.add_link(steady({.delay = 3ms}));
  Traffic traffic;
  drive(fading, traffic, 4s);
  EXPECT_EQ(fading.in_use(), 1U);

  LinksSimulator wavering;
  for (const int phase : {0, 1}) {
    wavering.add_link([phase](Time now) {
      return Condition{.kbit = now.time_since_epoch() / 700ms % 2 == phase ? 1000.0 : 4000.0};
    });
  }
  Traffic more_traffic;
  drive(wavering, more_traffic, 60s);
  EXPECT_LE(wavering.moves(), 12);
}

TEST(Links, SpendUnderTenMegabytesAnHourOnAnIdleFallback) {
  LinksSimulator world;
  world.add_link(steady(kGoodWifi));
  world.add_link(steady(kMobile), true);
  Traffic traffic;
  drive(world, traffic, 3min);
  EXPECT_EQ(world.moves(), 0);
  EXPECT_LT(world.bytes_on(1) * 20, 10'000'000U);
}

TEST(Links, CountAsCloggedOnlyWhileMoreIsSentThanTheyCarry) {
  for (const auto& [condition, clogs] : {std::pair(kMobile, false), std::pair(kSerial, true)}) {
    LinksSimulator world;
    world.add_link(changing(kMobile, 2s, condition));
    Traffic traffic;
    drive(world, traffic, 2800ms);
    EXPECT_EQ(world.car().session.state(world.clock_of(world.car())).clogged, clogs);
  }
}

TEST(Links, AreDialledSlowlyEnoughForAThinOneToDrainOnceAnOutageIsLong) {
  const auto start = LinksSimulator::kStart;
  LinkSet links({1000}, start);
  links.add({});
  (void)links.choose({.stalled = false, .now = start + 1min});
  const auto thin_links_time_for_a_dial = BitRate{kSerial.kbit}.time_for(200);
  EXPECT_LT(links.dial_interval(0, {.now = start + 61s}), thin_links_time_for_a_dial);
  EXPECT_GT(links.dial_interval(0, {.now = start + 65s}), 2 * thin_links_time_for_a_dial);
}

TEST(Links, FindOutThatOneHasBecomeThinAndThenWideAgain) {
  LinksSimulator world;
  world.add_link([](Time now) {
    const auto at = now - LinksSimulator::kStart;
    return at > 2s && at < 25s ? kSerial : Condition{.kbit = 300, .delay = 50ms};
  });
  const auto thin = [&] { return world.car().session.state(world.clock_of(world.car())).thin; };
  Traffic traffic;
  drive(world, traffic, 2s);
  EXPECT_FALSE(thin());
  drive(world, traffic, 10s);
  for (int second = 0; second < 12; ++second) {
    EXPECT_TRUE(thin()) << second;
    drive(world, traffic, 1s);
  }
  drive(world, traffic, 10s);
  EXPECT_FALSE(thin());
}

TEST(Links, StayOnAFallbackBesideAThinFreeOneWhileNoPicturesFlow) {
  const Time start = LinksSimulator::kStart;
  const std::array<LinkChoice::Option, 2> links{
      {{.answering = true, .capacity = BitRate{40}, .measured_at = start + 1h},
       {.metered = true, .answering = true}}};
  LinkChoice choice;
  for (auto at = start; at < start + 10s; at += 100ms)
    ASSERT_EQ(choice.choose(links, 1, {4000}, at), std::nullopt);
}

TEST(Links, GiveALearntAddressTheSessionOnlyAfterItsCarHasTakenAStandby) {
  const LinkSet::Present stalled{.now = LinksSimulator::kStart};
  LinkSet links({1500}, stalled.now);
  (void)links.move_to(links.add({}));
  const auto learnt = links.add({.learnt = true});
  EXPECT_EQ(links.on_open(learnt, {}, {}, stalled), LinkSet::Use::kStandby);
  links.end_standby(learnt);
  EXPECT_EQ(links.on_open(learnt, {}, {}, stalled), LinkSet::Use::kStandby);
  (void)links.move_to(learnt);
  EXPECT_EQ(links.on_open(learnt, {}, {}, stalled), LinkSet::Use::kSession);
}

TEST(ThinReadings, KeepTheWantedPageOfAMultiplexedFrameAndAnotherJ1939Sender) {
  ThinReadings readings;
  readings.want(parse_wanted_frames(
      to_message({{.full_id = 0x100, .mask = {0x0F}, .value = {2}}, {.full_id = 0x8CF0'04FE}})));
  readings.add({.at = 1ms, .bus = "can0", .frame = {.id = 0x100, .size = 2, .data = {0xA2, 7}}});
  readings.add({.at = 2ms, .bus = "can0", .frame = {.id = 0x100, .size = 2, .data = {0xA3, 8}}});
  readings.add({.at = 3ms, .bus = "can0", .frame = {.id = 0x101, .size = 1}});
  readings.add(
      {.at = 4ms, .bus = "can0", .frame = {.id = 0x18F0'0400, .extended = true, .size = 1}});
  const auto packed = readings.pack(Time(1h));
  ReadingUnpacker sent(packed);
  std::vector<Duration> times;
  while (const auto* reading = sent.next()) times.push_back(reading->at);
  EXPECT_EQ(times, (std::vector<Duration>{1ms, 4ms}));
  EXPECT_TRUE(readings.pack(Time(1h + 1s)).empty());
}

TEST(StatusChange, HoldsOnlyWhatDiffersAndGivesBackTheWhole) {
  const std::string before = R"({"a":1,"b":{"c":2},"gone":3})";
  const std::string after = R"({"a":1,"b":{"d":2},"new":4})";
  EXPECT_EQ(json_change(before, after), R"({"b":{"d":2},"gone":null,"new":4})");
  EXPECT_EQ(with_json_change(before, json_change(before, after)), after);
}

}  // namespace
}  // namespace pitlink
