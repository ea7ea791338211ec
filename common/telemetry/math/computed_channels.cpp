#include "common/telemetry/math/computed_channels.h"

#include <cmath>

#include "common/telemetry/signals/trace.h"

namespace pitlink {
namespace {

// A crossing of the line is known a fix or two later, and after doubtful fixes some seconds later.
constexpr Duration kLapNewsDelay = 10s;

}  // namespace

ComputedChannels::ComputedChannels(std::shared_ptr<const MathProgram> program, Samples samples)
    : program_(std::move(program)),
      samples_(samples),
      values_(program_->slots_.size()),
      stamps_(program_->slots_.size()),
      pasts_(program_->formulas_.size()),
      due_(program_->formulas_.size()) {}

void ComputedChannels::take(Duration at, const Signal& signal, double value) {
  const auto slot = program_->slot_of_.find(&signal);
  if (slot == program_->slot_of_.end() || !std::isfinite(value)) return;
  const auto before = stamps_[slot->second];
  if (at < before.at) return;
  const auto pace = before.at == Duration::min() ? kUnknownPace : at - before.at;
  set(slot->second, value, {at, at + overdue_after(pace)});
}

std::vector<std::string> ComputedChannels::missing_inputs(const Signal& output) const {
  std::vector<std::string> names;
  for (const auto* source : program_->sources_of(output)) {
    if (stamps_[program_->slot_of_.at(source)].at == Duration::min()) names.push_back(source->name);
  }
  return names;
}

void ComputedChannels::set(std::size_t slot, double value, Stamp stamp) {
  values_[slot] = value;
  stamps_[slot] = stamp;
  for (const auto reader : program_->slots_[slot].readers) due_[reader] = 1;
  any_due_ = true;
}

void ComputedChannels::finish_frame(const Sink& sink) {
  if (!any_due_) return;
  for (std::size_t index = 0; index < due_.size(); ++index) {
    if (due_[index] == 0) continue;
    due_[index] = 0;
    run(program_->formulas_[index], pasts_[index], sink);
  }
  any_due_ = false;
}

void ComputedChannels::run(const Formula& formula, Past& past, const Sink& sink) {
  if (formula.accumulates && samples_ == Samples::kSome) return;
  Stamp stamp{.fresh_until = Duration::max()};
  for (const auto input : formula.inputs) {
    stamp.at = std::max(stamp.at, stamps_[input].at);
    stamp.fresh_until = std::min(stamp.fresh_until, stamps_[input].fresh_until);
  }
  if (stamp.at > stamp.fresh_until) return;
  std::optional<double> value = evaluate(formula.steps, values_, stack_);
  if (formula.memory != Memory::kNone && std::isfinite(*value)) {
    value = remember(formula, past, {stamp.at, *value}, stamp.at > past.fresh_until);
    past.fresh_until = stamp.fresh_until;
  }
  if (!value) return;
  if (!std::isfinite(*value)) {
    // What reads this must not go on with the value from before a division by zero.
    stamps_[formula.slot] = {};
    return;
  }
  set(formula.slot, *value, stamp);
  if (formula.output != nullptr) sink({*formula.output, stamp.at, *value, stamp.fresh_until});
}

std::optional<double> ComputedChannels::remember(const Formula& formula, Past& past,
                                                 Past::Sample sample, bool after_gap) const {
  auto& samples = past.samples;
  if (formula.memory == Memory::kPerLap) {
    samples.push_back(sample);
    return since_lap_began(past);
  }
  if (formula.memory == Memory::kSmooth) {
    for (; !samples.empty() && samples.front().at <= sample.at - formula.window;
         samples.pop_front())
      past.sum -= samples.front().value;
    past.sum = (samples.empty() ? 0 : past.sum) + sample.value;
    samples.push_back(sample);
    return static_cast<double>(past.sum / static_cast<long double>(samples.size()));
  }
  // Nobody knows what the value did in a gap, so that has no rate and adds nothing to an integral.
  const auto before = after_gap || samples.empty() ? sample : samples.back();
  const double seconds = to_seconds(sample.at - before.at);
  samples.assign(1, sample);
  if (formula.memory == Memory::kRate)
    return seconds > 0 ? std::optional((sample.value - before.value) / seconds) : std::nullopt;
  past.sum += (before.value + sample.value) / 2 * seconds;
  return static_cast<double>(past.sum);
}

double ComputedChannels::since_lap_began(Past& past) const {
  auto& samples = past.samples;
  if (!past.lap_base || past.lap_began != lap_began_) {
    past.lap_began = lap_began_;
    const auto after = std::ranges::upper_bound(samples, lap_began_, {}, &Past::Sample::at);
    past.lap_base = (after == samples.begin() ? after : after - 1)->value;
    // A lap whose start was not seen has no value, rather than one that is too small.
    if (lap_began_ != Duration::min() && samples.front().at > lap_began_ + kUnknownPace)
      past.lap_base = NAN;
  }
  while (samples.size() > 2 && samples[1].at < samples.back().at - kLapNewsDelay)
    samples.pop_front();
  return samples.back().value - *past.lap_base;
}

}  // namespace pitlink
