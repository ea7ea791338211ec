#include "common/telemetry/channels/telemetry.h"

#include <cmath>

namespace pitlink {

void Telemetry::configure(DataSetup setup) {
  const auto before = std::exchange(setup_, std::move(setup));
  auto earlier = std::exchange(traces_, {});
  const auto& math = setup_.catalogue->math();
  if (setup_.catalogue != before.catalogue) {
    // A name may now stand for another expression.
    for (const auto& output : before.catalogue->math()->outputs()) earlier.erase(output.name);
    newest_computed_.clear();
    lap_ends_.clear();
    computed_.clear();
    if (!math->outputs().empty()) {
      computed_.emplace_back(math, ComputedChannels::Samples::kAll);
      computed_.emplace_back(math, ComputedChannels::Samples::kSome);
    }
  }
  watches_.clear();
  gathered_.clear();
  plans_.clear();
  for (const auto& channel : setup_.kept_channels()) keep_trace_of(channel, earlier);
  for (const auto& channel : watched_) keep_trace_of(channel, earlier);
  for (const auto channel : {GpsChannel::kLatitude, GpsChannel::kLongitude, GpsChannel::kSpeed})
    keep_trace_of(gps_signal(channel).name, earlier);
  // The table of laps has a column for each of these.
  per_lap_.clear();
  for (const auto& output : math->outputs()) {
    if (math->is_per_lap(output)) keep_trace_of(per_lap_.emplace_back(&output)->name, earlier);
  }
  limits_.configure(setup_.layout.tiles, setup_.catalogue);
  course_.set_gates(setup_.layout.gates(), setup_.tracks);
  find_record();
}

void Telemetry::watch(std::vector<std::string> channels, const Telemetry& earlier) {
  watched_ = std::move(channels);
  for (const auto& channel : watched_) {
    // A sum over the last seconds alone would be wrong.
    const auto* signal = setup_.catalogue->find(channel);
    if (signal != nullptr && !setup_.catalogue->math()->accumulates(*signal))
      traces_.try_emplace(channel, earlier.trace(channel));
  }
  configure(setup_);
}

void Telemetry::keep_trace_of(const std::string& channel, std::map<std::string, Trace>& earlier) {
  for (const auto* signal : signals_of(channel)) {
    traces_.insert(earlier.extract(signal->name));
    watches_[signal] = &traces_[signal->name];
  }
}

void Telemetry::race_against_record() {
  races_record_ = true;
  find_record();
}

void Telemetry::find_record() {
  record_gates_ = course_.gates();
  const auto* track = races_record_ ? track_with(setup_.tracks, record_gates_) : nullptr;
  record_ = track != nullptr ? TrackRecord::of(*track) : std::nullopt;
}

void Telemetry::add(const Reading& reading, Arrival arrival, const OnBreach& on_breach) {
  frame_.clear();
  if (reading.is_gps()) {
    add_sentence(reading, arrival);
  } else {
    const auto* message = setup_.catalogue->message_for(reading);
    const auto* plan = message != nullptr ? &plan_for(*message) : nullptr;
    if (arrival == Arrival::kInOrder) survey_.add(reading, plan != nullptr && plan->paged);
    if (plan == nullptr) return;
    for (const auto wanted : plan->wanted) {
      if (const auto value = message->decode(*wanted.signal, reading.frame.bytes()))
        keep(wanted, reading.at, *value, arrival);
    }
  }
  if (frame_.empty()) return;
  if (!computed_.empty()) compute(arrival);
  limits_.check(frame_, arrival, on_breach);
}

void Telemetry::add_sentence(const Reading& reading, Arrival arrival) {
  auto& decoder = decoders_.at(static_cast<std::size_t>(arrival));
  const auto fix = decoder.decode(*setup_.catalogue, reading,
                                  [&](Duration at, const Signal& signal, Value value) {
                                    keep({&signal, trace_of(signal)}, at, value, arrival);
                                  });
  // Laps wait for the whole log: a line crossed in an outage is timed when that has come.
  if (!fix || arrival != Arrival::kInOrder) return;
  course_.add(*fix);
  if (course_.gates() != record_gates_) find_record();
  if (!computed_.empty() && setup_.catalogue->math()->needs_laps())
    computed_.front().note_lap(course_.last_start_until(fix->at));
}

const Telemetry::MessagePlan& Telemetry::plan_for(const CanMessage& message) {
  const auto [entry, first_time] = plans_.try_emplace(&message);
  auto& plan = entry->second;
  if (!first_time) return plan;
  for (const auto& signal : message.channels) {
    auto* trace = trace_of(signal);
    if (trace != nullptr || setup_.catalogue->math()->reads(signal) || limits_.reads(signal))
      plan.wanted.push_back({&signal, trace});
    plan.paged = plan.paged || signal.selector;
  }
  return plan;
}

Trace* Telemetry::trace_of(const Signal& signal) const {
  const auto found = watches_.find(&signal);
  return found == watches_.end() ? nullptr : found->second;
}

void Telemetry::keep(Wanted wanted, Duration at, Value exact, Arrival arrival) {
  const auto value = static_cast<double>(exact);
  if (!std::isfinite(value)) return;
  if (wanted.trace != nullptr)
    wanted.trace->add({at, value}, arrival, wanted.signal->selector.has_value());
  frame_.push_back({wanted.signal, at, value});
}

void Telemetry::compute(Arrival arrival) {
  auto& computed = computed_.at(static_cast<std::size_t>(arrival));
  for (const auto& sample : frame_) computed.take(sample.at, *sample.signal, sample.value);
  computed.finish_frame([this, arrival](const ComputedChannels::Result& result) {
    if (auto* trace = trace_of(result.signal))
      trace->add({result.at, result.value}, arrival, result.fresh_until, result.shortfall);
    newest_computed_[&result.signal] = result.value;
    frame_.push_back({&result.signal, result.at, result.value});
  });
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
  find_record();
  const auto own = std::exchange(link_, {});
  const auto until = own.size() > 0 ? own[0].at - 1us : Duration::max();
  for (std::size_t index = 0; index < earlier.link_.count_until(until); ++index)
    link_.add(earlier.link_[index], Arrival::kInOrder);
  for (std::size_t index = 0; index < own.size(); ++index) link_.add(own[index], Arrival::kInOrder);
}

void Telemetry::withhold_sums() {
  if (!computed_.empty()) computed_.front().set_samples(ComputedChannels::Samples::kSome);
}

void Telemetry::start_sums_late() {
  if (computed_.empty()) return;
  computed_.front().set_samples(ComputedChannels::Samples::kAll);
  computed_.front().note_missed_start();
}

void Telemetry::take_sums(Telemetry& whole) {
  const auto& math = *setup_.catalogue->math();
  computed_.at(0) = std::move(whole.computed_.at(0));
  lap_ends_ = std::move(whole.lap_ends_);
  for (const auto& output : math.outputs()) {
    auto* its_trace = math.accumulates(output) ? whole.trace_of(output) : nullptr;
    if (its_trace == nullptr) continue;
    if (const auto last = its_trace->latest(Duration::max()))
      newest_computed_[&output] = last->value;
    if (auto* own = trace_of(output)) *own = std::move(*its_trace);
  }
}

std::optional<double> Telemetry::value_at_end(const Signal& signal, const Lap& lap) const {
  const auto kept = lap_ends_.find({&signal, lap.to});
  return kept != lap_ends_.end() ? kept->second : trace(signal.name).value_at(lap.to - 1us);
}

void Telemetry::forget_before(Duration at) {
  for (const auto* signal : per_lap_) {
    for (const auto& lap : course_.laps()) {
      if (lap.to < at + 10s) lap_ends_.try_emplace({signal, lap.to}, value_at_end(*signal, lap));
    }
  }
  for (auto& [name, trace] : traces_) trace.forget_before(at);
  limits_.forget_before(at);
}

const Trace& Telemetry::trace(const std::string& channel) const {
  static const Trace kNone;
  const auto found = traces_.find(channel);
  return found == traces_.end() ? kNone : found->second;
}

const std::vector<const Signal*>& Telemetry::signals_of(const std::string& channel) const {
  const auto [entry, first_time] = gathered_.try_emplace(channel);
  if (first_time) entry->second = signals_for(*setup_.catalogue, channel);
  return entry->second;
}

Traffic Telemetry::traffic() const {
  auto traffic = survey_.report(*setup_.catalogue);
  for (const auto& [signal, value] : newest_computed_) traffic.values[signal->name] = value;
  for (const auto& [name, trace] : traces_) {
    if (const auto sample = trace.latest(Duration::max())) traffic.values[name] = sample->value;
  }
  return traffic;
}

}  // namespace pitlink
