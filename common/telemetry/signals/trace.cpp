#include "common/telemetry/signals/trace.h"

namespace pitlink {

void Trace::Series::pop_front() {
  if (fresh_until.size() == samples.size()) fresh_until.pop_front();
  samples.pop_front();
}

void Trace::add(Sample sample, Arrival arrival, std::optional<Duration> fresh_until) {
  auto& series = arrival == Arrival::kInOrder ? log_ : ahead_;
  if (!series.samples.empty() && sample.at <= series.samples.back().at) return;
  if (arrival == Arrival::kInOrder) {
    if ((forgotten_ + log_.samples.size()) % kBlock == 0) blocks_.emplace_back();
    blocks_.back().add(sample.value);
  }
  series.samples.push_back(sample);
  if (fresh_until) series.fresh_until.push_back(*fresh_until);
  while (!ahead_.samples.empty() && !log_.samples.empty() &&
         ahead_.samples.front().at <= log_.samples.back().at)
    ahead_.pop_front();
}

void Trace::forget_before(Duration at) {
  const auto has_old = [&](const Series& series) {
    return series.samples.size() > 2 && series.samples.front().at < at;
  };
  while (has_old(ahead_)) ahead_.pop_front();
  while (has_old(log_)) {
    log_.pop_front();
    forgotten_ = (forgotten_ + 1) % kBlock;
    if (forgotten_ == 0) blocks_.pop_front();
  }
}

std::size_t Trace::count_until(Duration at) const {
  const auto count = [&](const auto& samples) {
    return static_cast<std::size_t>(std::ranges::upper_bound(samples, at, {}, &Sample::at) -
                                    samples.begin());
  };
  return count(log_.samples) + count(ahead_.samples);
}

Duration Trace::fresh_until(std::size_t index) const {
  const bool logged = index < log_.samples.size();
  const auto& series = logged ? log_ : ahead_;
  if (series.fresh_until.size() == series.samples.size())
    return series.fresh_until[logged ? index : index - log_.samples.size()];
  const auto at = (*this)[index].at;
  return at + overdue_after(index > 0 ? at - (*this)[index - 1].at : kUnknownPace);
}

std::optional<double> Trace::value_at(Duration at) const {
  const auto count = count_until(at);
  if (count == 0 || at > fresh_until(count - 1)) return std::nullopt;
  return (*this)[count - 1].value;
}

Spread Trace::spread(std::size_t first, std::size_t end) const {
  Spread spread;
  const auto logged_end = std::min(end, log_.samples.size());
  while (first < end) {
    if ((forgotten_ + first) % kBlock == 0 && first + kBlock <= logged_end) {
      spread.add(blocks_[(forgotten_ + first) / kBlock]);
      first += kBlock;
    } else {
      spread.add((*this)[first++].value);
    }
  }
  return spread;
}

}  // namespace pitlink
