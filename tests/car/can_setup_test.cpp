#include "car/sensors/can_setup.h"

#include "support/scratch.h"

namespace pitlink::car {
namespace {

TEST(CanSetup, ABusThatIsRightIsLeftAlone) {
  const CanBusState bus{.has_controller = true, .up = true, .bitrate = 833'333};
  EXPECT_FALSE(needs_setup(bus, 833'000, false));
  EXPECT_TRUE(needs_setup(bus, 1'000'000, false));
  EXPECT_TRUE(needs_setup(bus, 833'000, true));
  EXPECT_FALSE(needs_setup({.up = true}, 500'000, true));
  EXPECT_TRUE(needs_setup({.up = false}, 500'000, false));
}

TEST(CanSetup, BusOffIsMendedEvenWhereTheDriverClaimsToRestart) {
  CanBusState bus{.has_controller = true, .up = true, .bus_off = true, .bitrate = 500'000};
  EXPECT_TRUE(needs_setup(bus, 500'000, false));
  bus.restart_ms = 100;
  EXPECT_TRUE(needs_setup(bus, 500'000, false));
}

TEST(CanSetup, RatesGoWithTheBusesInOrder) {
  SensorConfig config{.can = {"can1", "auto"}, .can_bitrates = {250'000, 500'000}};
  EXPECT_EQ(config.bitrate_of("can1"), 250'000);
  EXPECT_EQ(config.bitrate_of("can0"), 500'000);
  config.can = {"can1"};
  EXPECT_THAT([&] { check_can_settings(config); }, throws_with("one for each"));
  config.can_bitrates = {125'000};
  EXPECT_EQ(config.bitrate_of("can1"), 125'000);
  EXPECT_EQ(config.bitrate_of("can0"), 0);
  EXPECT_THAT([] { check_can_settings({.can_listen_only = true}); },
              throws_with("needs can_bitrate"));
}

}  // namespace
}  // namespace pitlink::car
