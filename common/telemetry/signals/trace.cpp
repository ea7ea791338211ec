#include "common/telemetry/signals/trace.h"

namespace pitlink {

namespace {

// Values that come ahead pause with the link, which says nothing about the channel.
constexpr Duration kMostPatienceAhead = 5s;

template <typename T>
void note_from(std::deque<std::pair<Duration, T>>& changes, Duration at, const T& value) {
  if (value != (changes.empty() ? T{} : changes.back().second)) changes.emplace_back(at, value);
}

template <typename T>
T holding_at(const std::deque<std::pair<Duration, T>>& changes, Duration at) {
  const auto later = std::ranges::upper_bound(changes, at, {}, &std::pair<Duration, T>::first);
  return later == changes.begin() ? T{} : later[-1].second;
}

template <typename T>
void forget_until(std::deque<std::pair<Duration, T>>& changes, Duration at) {
  while (changes.size() > 1 && changes[1].first <= at) changes.pop_front();
}

}  // namespace

void Trace::Series::pop_front() {
  if (fresh_until.size() == samples.size()) fresh_until.pop_front();
  forget_until(patience, samples.front().at);
  forget_until(shortfalls, samples.front().at);
  samples.pop_front();
}

Trace::Series* Trace::append(Sample sample, Arrival arrival) {
  const auto is_later = [&](const Series& series) {
    return series.samples.empty() || sample.at > series.samples.back().at;
  };
  auto& series = arrival == Arrival::kInOrder ? log_ : ahead_;
  if (!is_later(series) || !is_later(log_)) return nullptr;
  series.samples.push_back(sample);
  if (arrival == Arrival::kAhead) return &series;
  if ((forgotten_ + log_.samples.size() - 1) % kBlock == 0) blocks_.emplace_back();
  blocks_.back().add(sample.value);
  while (!ahead_.samples.empty() && ahead_.samples.front().at <= sample.at) ahead_.pop_front();
  return &series;
}

void Trace::add(Sample sample, Arrival arrival, bool paged) {
  auto* series = append(sample, arrival);
  if (series == nullptr) return;
  if (series == &ahead_ && ahead_.samples.size() == 1) ahead_.pace = {};
  auto patience = series->pace.note(sample.at, paged);
  if (series == &ahead_)
    patience = std::max(std::min(patience, kMostPatienceAhead), log_.pace.patience());
  note_from(series->patience, sample.at, patience);
}

void Trace::add(Sample sample, Arrival arrival, Duration fresh_until, const Shortfall& shortfall) {
  auto* series = append(sample, arrival);
  if (series == nullptr) return;
  series->fresh_until.push_back(fresh_until);
  note_from(series->shortfalls, sample.at, shortfall);
}

Shortfall Trace::shortfall_at(Duration at) const {
  const bool ahead = !ahead_.samples.empty() && ahead_.samples.front().at <= at;
  return holding_at((ahead ? ahead_ : log_).shortfalls, at);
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
  return at + holding_at(series.patience, at);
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
