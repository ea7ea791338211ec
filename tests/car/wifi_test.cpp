#include "common/wifi/adapters.h"
#include "common/wifi/network.h"
#include "common/wifi/signal_meter.h"
#include "support/scratch.h"

namespace pitlink::car {
namespace {

Adapter adapter_named(const char* name, const char* address, bool usb) {
  return {.interface = {.name = name}, .hardware_address = address, .usb = usb};
}

TEST(Adapters, TheSameOneIsChosenWhicheverNameItHasToday) {
  for (const auto& [built_in, dongle] : {std::pair{"wlan0", "wlan1"}, {"wlan1", "wlan0"}}) {
    const std::vector adapters{adapter_named(built_in, "2c:cf:67:00:00:01", false),
                               adapter_named(dongle, "9c:ef:d5:00:00:02", true)};
    EXPECT_EQ(choose_adapter(adapters, "usb").interface.name, dongle);
    EXPECT_EQ(choose_adapter(adapters, "2c:cf:67:00:00:01").interface.name, built_in);
    EXPECT_EQ(choose_adapter(adapters, "wlan1").interface.name, "wlan1");
  }
}

TEST(Adapters, TheBuiltInOneIsNoStandInForOneOnUsb) {
  EXPECT_THAT(
      [] { (void)choose_adapter({adapter_named("wlan0", "2c:cf:67:00:00:01", false)}, "usb"); },
      throws_with("no Wi-Fi interface on USB"));
}

TEST(DhcpRange, LeavesOutTheCarsHalfAndTheSubnetsEnds) {
  EXPECT_EQ(dhcp_range("10.74.60.1/24"), "10.74.60.128,10.74.60.254,255.255.255.0");
  EXPECT_EQ(dhcp_range("192.168.7.200/24"), "192.168.7.1,192.168.7.127,255.255.255.0");
  EXPECT_EQ(dhcp_range("10.0.0.1/30"), "10.0.0.2,10.0.0.2,255.255.255.252");
  EXPECT_EQ(dhcp_range("10.0.0.1/8"), "10.128.0.0,10.255.255.254,255.0.0.0");
}

TEST(SignalMeter, FollowsTheStationThatIsBeingSentTo) {
  SignalMeter meter;
  EXPECT_EQ(meter.measure({}), std::nullopt);
  EXPECT_EQ(meter.measure({{"phone", -40, 10}, {"pit", -70, 90'000}}), -70);
  EXPECT_EQ(meter.measure({{"phone", -40, 12}, {"pit", -71, 90'000}, {"next", -55, 400}}), -55);
  EXPECT_EQ(meter.measure({{"pit", -71, 3}, {"next", -56, 800}}), -56);
}

}  // namespace
}  // namespace pitlink::car
