#include "common/telemetry/math/past.h"

#include <algorithm>
#include <cmath>

namespace pitlink {
namespace {

// A crossing of the line is known a fix or two later, and after doubtful fixes some seconds later.
constexpr Duration kLapNewsDelay = 10s;
constexpr Duration kLatestStart = 1s;
// Enough to span a burst and the pause before it.
constexpr std::size_t kSamplesForRate = 64;

}  // namespace

std::optional<Past::Sample> Past::add(const Formula& formula, Sample sample, Duration fresh_until,
                                      Duration lap_began) {
  if (formula.memory == Memory::kPerLap) return since_lap_began(sample, lap_began);
  if (samples_.empty() && missed_start_) gap_ = sample.at;
  // Nobody knows what the value did in a gap, so that has no rate and adds nothing to an integral.
  if (sample.at > std::exchange(fresh_until_, fresh_until) && !samples_.empty()) {
    gap_ += sample.at - samples_.back().at;
    samples_.clear();
  }
  if (formula.memory == Memory::kSmooth)
    return Sample{sample.at, smooth(sample, formula.window), sample.gap};
  if (formula.memory == Memory::kRate) {
    const auto slope = rate(sample);
    return slope ? std::optional(Sample{sample.at, *slope}) : std::nullopt;
  }
  if (samples_.empty()) samples_.push_back(sample);
  const auto before = std::exchange(samples_.back(), sample);
  if (sample.is_short) gap_ += sample.at - before.at;
  sum_ += (before.value + sample.value) / 2 * to_seconds(sample.at - before.at);
  return Sample{sample.at, static_cast<double>(sum_), std::max(gap_, sample.gap)};
}

// Each sample stands for the time since the one before, as a rate does.
double Past::smooth(Sample sample, Duration window) {
  const auto share = [](const Sample& one, Duration since) {
    return one.value * to_seconds(one.at - since);
  };
  sum_ = samples_.empty() ? 0 : sum_ + share(sample, samples_.back().at);
  samples_.push_back(sample);
  const auto from = std::max(sample.at - window, samples_.front().at);
  if (from == sample.at) return sample.value;
  for (; samples_[1].at <= from; samples_.pop_front()) sum_ -= share(samples_[1], samples_[0].at);
  const double too_early = samples_[1].value * to_seconds(from - samples_[0].at);
  return static_cast<double>(sum_ - too_early) / to_seconds(sample.at - from);
}

// Two frames that came close together, after a delay or in a burst, were not measured so.
std::optional<double> Past::rate(Sample sample) {
  if (samples_.size() == kSamplesForRate) samples_.pop_front();
  samples_.push_back(sample);
  const auto span = sample.at - samples_.front().at;
  if (span <= 0us) return std::nullopt;
  const auto least = std::max<Duration>(span / (std::ssize(samples_) - 1) / 2, 1us);
  const auto& before = std::ranges::upper_bound(samples_, sample.at - least, {}, &Sample::at)[-1];
  return (sample.value - before.value) / to_seconds(sample.at - before.at);
}

Past::Sample Past::since_lap_began(Sample sample, Duration lap_began) {
  samples_.push_back(sample);
  if (!lap_base_ || lap_began_ != lap_began) {
    lap_began_ = lap_began;
    const auto after = std::ranges::upper_bound(samples_, lap_began, {}, &Sample::at);
    lap_base_ = *(after == samples_.begin() ? after : after - 1);
    if (lap_began == Duration::min()) {
      lap_base_->gap = {};
    } else if (samples_.front().at > lap_began + kLatestStart) {
      // A lap whose start was not seen has no value, rather than one that is too small.
      lap_base_->value = NAN;
    }
  }
  while (samples_.size() > 2 && samples_[1].at < sample.at - kLapNewsDelay) samples_.pop_front();
  return {sample.at, sample.value - lap_base_->value, sample.gap - lap_base_->gap};
}

}  // namespace pitlink
