#include "pit/data/watched_channels.h"

#include "pit/data/dashboard.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kMostRecentBytes = 16 << 20;
constexpr std::size_t kMostWatched = 512;
constexpr Duration kWatchedFor = 30s;
// Decoding the recent readings of a full bus takes some tens of milliseconds.
constexpr Duration kBetweenDecodings = 300ms;

}  // namespace

void WatchedChannels::keep(ByteView packed, Duration until) {
  recent_.emplace_back(until, Bytes(packed.begin(), packed.end()));
  recent_bytes_ += packed.size();
  while (recent_.size() > 1 &&
         (recent_.front().first < until - kPlotSpan - 1s || recent_bytes_ > kMostRecentBytes)) {
    recent_bytes_ -= recent_.front().second.size();
    recent_.pop_front();
  }
}

std::vector<std::string> WatchedChannels::asked_since(Time since) const {
  std::vector<std::string> channels;
  for (const auto& [channel, at] : asked_at_) {
    if (at >= since) channels.push_back(channel);
  }
  std::ranges::stable_partition(channels, [&](const std::string& channel) {
    const auto preferred = preferred_at_.find(channel);
    return preferred != preferred_at_.end() && preferred->second >= since;
  });
  return channels;
}

void WatchedChannels::prefer(const std::vector<Tile>& tiles, Time now) {
  std::erase_if(preferred_at_, [&](const auto& entry) { return !asked_at_.contains(entry.first); });
  for (const auto& tile : tiles) preferred_at_[tile.channel] = now;
}

bool WatchedChannels::ask_for(const std::vector<Tile>& tiles, Telemetry& telemetry, Time now) {
  DataSetup added{.catalogue = telemetry.setup().catalogue};
  for (const auto& tile : tiles) {
    if (const auto known = asked_at_.find(tile.channel); known != asked_at_.end()) {
      known->second = now;
    } else if (added.catalogue->find(tile.channel) != nullptr) {
      added.layout.tiles.push_back({.channel = tile.channel});
    }
  }
  if (added.layout.tiles.empty() || now - decoded_at_ < kBetweenDecodings) return false;
  decoded_at_ = now;
  std::erase_if(asked_at_, [&](const auto& entry) { return now - entry.second > kWatchedFor; });
  for (const auto& tile : added.layout.tiles) {
    if (asked_at_.size() < kMostWatched) asked_at_[tile.channel] = now;
  }

  Telemetry earlier;
  earlier.configure(added);
  for (const auto& [until, packed] : recent_) {
    ReadingUnpacker readings(packed);
    while (const auto* reading = readings.next()) {
      if (reading->at <= until) earlier.add(*reading, Arrival::kInOrder);
    }
  }
  std::vector<std::string> channels;
  channels.reserve(asked_at_.size());
  for (const auto& [channel, at] : asked_at_) channels.push_back(channel);
  telemetry.watch(std::move(channels), earlier);
  return true;
}

}  // namespace pitlink::pit
