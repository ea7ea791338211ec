#include "common/wifi/rescanner.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <set>
#include <sstream>

namespace pitlink {
namespace {

/// Scans as wpa_supplicant does on a radio with 40 channels, each of which takes 110 ms.
struct SimulatedSupplicant {
  std::string ask(const std::string& command) {
    if (command == "STATUS")
      return joined ? fmt::format("freq={}\nssid=pit\nwpa_state=COMPLETED\n", *access_point)
                    : "wpa_state=SCANNING\n";
    if (command == "GET_CAPABILITY freq") {
      std::string text = "Mode[A] Channels:\n";
      for (const int each : every_channel()) text += fmt::format(" 1 = {} MHz (NO_IR)\n", each);
      return text;
    }
    if (command == "ABORT_SCAN") {
      scanning.clear();
      return "OK\n";
    }
    if (!scanning.empty()) return "FAIL-BUSY\n";
    std::istringstream list(command.substr(command.find('=') + 1));
    std::set<int> channels;
    for (int each = 0; list >> each; list.ignore()) channels.insert(each);
    start(channels.empty() ? every_channel() : channels);
    return "OK\n";
  }

  static std::set<int> every_channel() {
    std::set<int> channels;
    while (channels.size() < 40) channels.insert(5000 + 20 * static_cast<int>(channels.size()));
    return channels;
  }

  void start(std::set<int> channels) {
    scanning = std::move(channels);
    // At worst, the access point's channel comes first.
    heard = access_point && scanning.contains(*access_point);
    ends = time + 110ms * scanning.size();
  }

  /// Returns how long it was until the station had joined, or `limit`.
  Duration run(Duration limit) {
    const auto began = time;
    for (; time - began < limit; time += Rescanner::kStepInterval) {
      if (!scanning.empty() && time >= ends) {
        scanning.clear();
        joined = heard;
      }
      if (rescanner.step(time)) break;
    }
    return time - began;
  }

  void lose_range() {
    access_point.reset();
    joined = false;
    start(every_channel());
  }

  std::optional<int> access_point = 5100;
  bool joined = false;
  bool heard = false;
  std::set<int> scanning;
  Time time;
  Time ends;
  Rescanner rescanner{std::bind_front(&SimulatedSupplicant::ask, this)};
};

TEST(Rescanner, FindsTheNetworkWithinTwoShortScansHoweverLongItWasAway) {
  SimulatedSupplicant station;
  ASSERT_LT(station.run(1min), 5s);
  for (Duration outage = 200ms; outage < 30s; outage += 350ms) {
    station.lose_range();
    station.run(outage);
    station.access_point = 5100;
    EXPECT_LE(station.run(1min), 700ms) << to_seconds(outage);
  }
}

TEST(Rescanner, FindsAnAccessPointOnAnotherChannelAndThenKnowsBoth) {
  SimulatedSupplicant station;
  station.run(1min);
  const auto time_to_find = [&](int channel) {
    station.lose_range();
    station.access_point = channel;
    return station.run(1min);
  };
  EXPECT_LT(time_to_find(5780), 8s);
  EXPECT_LE(time_to_find(5100), 600ms);
  EXPECT_LE(time_to_find(5780), 600ms);
}

TEST(Rescanner, LeavesAStationAloneThatIsJoiningOrDoesNotAnswer) {
  for (const char* status : {"wpa_state=4WAY_HANDSHAKE\n", "wpa_state=ASSOCIATING\n", ""}) {
    Rescanner rescanner([&](const std::string& command) {
      EXPECT_EQ(command, "STATUS");
      return status;
    });
    EXPECT_EQ(rescanner.step({}), std::nullopt);
  }
}

}  // namespace
}  // namespace pitlink
