// Both ends name one fixed cell, so that two that start out of range cannot found two networks of
// one name. The Raspberry Pi's own radio joins that cell if it hears it. Otherwise it founds one
// under an address of its own, and reports success; and the laptop, being fixed, never follows. So
// the car reads back where it is. While it is alone in a stray cell it listens for the fixed one,
// and joins again once it hears it.
#include <fstream>

#include "common/sys/clock.h"
#include "common/sys/log.h"
#include "common/sys/run_program.h"
#include "common/wifi/network.h"
#include "common/wifi/nl80211.h"

namespace pitlink {
namespace {

constexpr const char* kFixedCell = "02:50:49:54:4c:4b";
constexpr Duration kLookInterval = 500ms;
constexpr Duration kLatelyHeard = 2s;
// A radio's firmware scans for some seconds before it joins.
constexpr Duration kTimeToJoin = 5s;

class AdHocNetwork : public WifiNetwork {
 public:
  AdHocNetwork(const WifiConfig& config, NetworkInterface radio)
      : name_(config.name), megahertz_(config.megahertz()), radio_(std::move(radio)) {
    run_program({"ip", "link", "set", "dev", radio_.name, "down"});
    if (!program_succeeds({"iw", "dev", radio_.name, "set", "type", "ibss"}))
      fail("{} cannot do ad hoc (try wifi_mode = \"host\")", radio_.name);
    run_program({"ip", "link", "set", "dev", radio_.name, "up"});
    join();
  }

  Duration tend() override {
    const auto cells = list_cells(radio_.index);
    const auto own = std::ranges::find_if(cells, &Cell::joined);
    if (own == cells.end()) return kLookInterval;
    report(*own);
    if (is_fixed_cell(*own) || hears_packets()) return kLookInterval;

    const bool heard = std::ranges::any_of(cells, [&](const Cell& cell) {
      return is_fixed_cell(cell) && cell.heard_ago < kLatelyHeard;
    });
    if (heard && now() - joined_at_ > kTimeToJoin) {
      run_program({"iw", "dev", radio_.name, "ibss", "leave"});
      join();
    } else {
      start_scan(radio_.index, megahertz_);
    }
    return kLookInterval;
  }

 private:
  void join() {
    joined_at_ = now();
    Words words{"iw", "dev", radio_.name, "ibss", "join", name_, std::to_string(megahertz_)};
    words.insert(words.end(), {"HT20", "fixed-freq", kFixedCell});
    if (program_succeeds(words)) return;
    // Older radios have only 802.11g.
    words.erase(words.end() - 3);
    run_program(words);
  }

  [[nodiscard]] bool is_fixed_cell(const Cell& cell) const {
    return cell.address == kFixedCell && cell.name == name_ && cell.megahertz == megahertz_;
  }

  void report(const Cell& own) {
    if (own.address == reported_cell_) return;
    reported_cell_ = own.address;
    if (is_fixed_cell(own)) return log_info("Wi-Fi: in the cell {}", own.address);
    log_warning("Wi-Fi: the radio chose the cell {} at {} MHz, and will move when it hears {}",
                own.address, own.megahertz, kFixedCell);
  }

  /// A laptop that names no cell follows the car into any. Scanning would then only disturb them.
  bool hears_packets() {
    const auto before = packets_;
    std::ifstream("/sys/class/net/" + radio_.name + "/statistics/rx_packets") >> packets_;
    if (packets_ != before) packet_at_ = now();
    return packet_at_ && now() - *packet_at_ < kLatelyHeard;
  }

  std::string name_;
  int megahertz_;
  NetworkInterface radio_;
  Time joined_at_;
  std::string reported_cell_;
  std::uint64_t packets_ = 0;
  std::optional<Time> packet_at_;
};

}  // namespace

WifiNetworkPtr enter_ad_hoc(const WifiConfig& config, const NetworkInterface& radio) {
  return std::make_unique<AdHocNetwork>(config, radio);
}

}  // namespace pitlink
