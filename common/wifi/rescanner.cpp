#include "common/wifi/rescanner.h"

#include <fmt/ranges.h>

#include <set>
#include <sstream>

#include "common/wifi/supplicant_socket.h"

namespace pitlink {
namespace {

constexpr std::size_t kMostKnownChannels = 4;
// Where a radio may only listen, a channel takes about 110 ms.
constexpr std::size_t kOtherChannelsPerScan = 2;
constexpr Duration kLongestOwnScan = 2s;

/// From lines such as " 6 = 2437 MHz". A channel is listed once for each mode that can use it.
std::vector<int> channels_in(const std::string& answer) {
  std::set<int> channels;
  std::istringstream words(answer);
  for (std::string word; words >> word;) {
    if (int megahertz = 0; word == "=" && words >> megahertz) channels.insert(megahertz);
  }
  return {channels.begin(), channels.end()};
}

}  // namespace

std::optional<std::string> Rescanner::step(Time time) {
  const auto status = ask_("STATUS");
  const auto state = supplicant_field(status, "wpa_state");
  if (state == "COMPLETED") {
    if (int megahertz = 0; std::istringstream(supplicant_field(status, "freq")) >> megahertz)
      remember(megahertz);
    own_scan_at_.reset();
    return supplicant_field(status, "ssid");
  }
  // In the other states it is joining, which a scan would disturb.
  if (state == "DISCONNECTED" || state == "SCANNING" || state == "INACTIVE") scan(time);
  return std::nullopt;
}

void Rescanner::remember(int megahertz) {
  std::erase(known_, megahertz);
  known_.insert(known_.begin(), megahertz);
  if (known_.size() > kMostKnownChannels) known_.pop_back();
}

void Rescanner::scan(Time time) {
  if (known_.empty()) {
    ask_("SCAN");
    return;
  }
  if (ask_(scan_command()).starts_with("OK")) {
    own_scan_at_ = time;
    next_other_ += kOtherChannelsPerScan;
  } else if (!own_scan_at_ || time - *own_scan_at_ > kLongestOwnScan) {
    // The scan that is in the way is the supplicant's own, of every channel.
    ask_("ABORT_SCAN");
  }
}

std::string Rescanner::scan_command() {
  if (all_.empty()) all_ = channels_in(ask_("GET_CAPABILITY freq"));
  std::set<int> channels(known_.begin(), known_.end());
  for (std::size_t each = 0; each < kOtherChannelsPerScan && !all_.empty(); ++each)
    channels.insert(all_[(next_other_ + each) % all_.size()]);
  return fmt::format("SCAN freq={}", fmt::join(channels, ","));
}

}  // namespace pitlink
