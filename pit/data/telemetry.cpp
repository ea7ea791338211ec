#include "pit/data/telemetry.h"

#include <cmath>

namespace pitlink::pit {

void Telemetry::configure(DataSetup setup) {
  setup_ = std::move(setup);
  course_.set_line(setup_.layout.line);
  auto before = std::exchange(traces_, {});
  watches_.clear();
  worth_decoding_.clear();
  auto tiles = setup_.layout.tiles;
  for (const auto channel : {GpsChannel::kLatitude, GpsChannel::kLongitude, GpsChannel::kSpeed})
    tiles.push_back({gps_signal(channel).name});
  for (const auto& channel : watched_) tiles.push_back({channel});
  for (const auto& tile : tiles) {
    const auto* signal = setup_.catalogue->find(tile.channel);
    if (signal == nullptr) continue;
    traces_.insert(before.extract(tile.channel));
    auto& watch = watches_[signal];
    watch.trace = &traces_[tile.channel];
    if (tile.low || tile.high) watch.limits.push_back(tile);
  }
}

void Telemetry::watch(std::vector<std::string> channels, const Telemetry& earlier) {
  watched_ = std::move(channels);
  for (const auto& channel : watched_) traces_.try_emplace(channel, earlier.trace(channel));
  configure(setup_);
}

void Telemetry::add(const Reading& reading, Arrival arrival, const OnBreach& on_breach) {
  const auto& catalogue = *setup_.catalogue;
  if (!reading.is_gps()) {
    const auto* message = catalogue.message_for(reading);
    if (message == nullptr) return;
    const auto [known, first_time] = worth_decoding_.try_emplace(message);
    if (first_time)
      known->second = std::ranges::any_of(
          message->channels, [&](const Signal& signal) { return watches_.contains(&signal); });
    if (!known->second) return;
  }
  const auto keep = [&](Duration at, const Signal& signal, Value exact) {
    const auto watch = watches_.find(&signal);
    const auto value = static_cast<double>(exact);
    if (watch == watches_.end() || !std::isfinite(value)) return;
    watch->second.trace->add({at, value}, arrival);
    for (const auto& tile : watch->second.limits) {
      if (!on_breach || !tile.alarmed_by(value)) continue;
      const double limit = tile.low && value < *tile.low ? *tile.low : *tile.high;
      on_breach({.signal = signal, .at = at, .value = value, .excess = std::abs(value - limit)});
    }
  };
  const auto fix = decoders_.at(static_cast<std::size_t>(arrival)).decode(catalogue, reading, keep);
  // Laps wait for the whole log: a line crossed in an outage is timed when that has come.
  if (fix && arrival == Arrival::kInOrder) course_.add(*fix);
}

void Telemetry::note_link(Duration at, LinkQuality quality) {
  if (quality != link_at(Duration::max()))
    link_.add({at, static_cast<double>(quality)}, Arrival::kInOrder);
}

LinkQuality Telemetry::link_at(Duration at) const {
  const auto sample = link_.latest(at);
  return sample ? static_cast<LinkQuality>(static_cast<int>(sample->value)) : LinkQuality::kUnknown;
}

void Telemetry::begin_with(const Telemetry& earlier) {
  course_.begin_with(earlier.course_);
  const auto own = std::exchange(link_, {});
  const auto until = own.size() > 0 ? own[0].at - 1us : Duration::max();
  for (std::size_t index = 0; index < earlier.link_.count_until(until); ++index)
    link_.add(earlier.link_[index], Arrival::kInOrder);
  for (std::size_t index = 0; index < own.size(); ++index) link_.add(own[index], Arrival::kInOrder);
}

void Telemetry::forget_before(Duration at) {
  for (auto& [name, trace] : traces_) trace.forget_before(at);
}

const Trace& Telemetry::trace(const std::string& channel) const {
  static const Trace kNone;
  const auto found = traces_.find(channel);
  return found == traces_.end() ? kNone : found->second;
}

}  // namespace pitlink::pit
