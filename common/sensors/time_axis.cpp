#include "common/sensors/time_axis.h"

namespace pitlink {
namespace {

// The frames of two buses may be out of order by this much.
constexpr Duration kUsualDisorder = 20ms;
constexpr Duration kSetBackBy = 1s;
// A board without a clock starts in 1970, or on the day that its system was made.
constexpr Duration kSetAheadBy = 31 * 24h;
// The first and the last stamp have neighbours on one side only, so they get more room.
constexpr Duration kFarFromTheRest = 1h;
constexpr std::size_t kMostAhead = 128;

}  // namespace

TimeAxis::TimeAxis(LogFormat& format, LogAccount& account, LogSource source)
    : format_(format), account_(account), bare_(source == LogSource::kBareLog) {}

const Reading* TimeAxis::next() {
  auto& reading = present_.reading;
  if (!ahead_.empty()) {
    present_ = std::move(ahead_.front());
    ahead_.pop_front();
  } else if (!ended_ && format_.next(reading)) {
    present_.line = format_.line();
  } else {
    ended_ = true;
    return nullptr;
  }
  if (replaced_ && replaced_->first != reading.at) replaced_.reset();
  if (!replaced_ && (count_ == 0 || std::chrono::abs(reading.at - last_stamp_) > kUsualDisorder)) {
    if (const auto better = better_stamp(reading.at)) {
      replaced_ = {reading.at, *better};
      account_.note(Flaw::kStrayStamp, present_.line);
    }
  }
  reading.at = place(replaced_ ? replaced_->second : reading.at);
  ++count_;
  return &reading;
}

std::optional<std::pair<Duration, Duration>> TimeAxis::stamps_after(Duration stamp) {
  std::optional<Duration> first;
  for (std::size_t index = 0; index < kMostAhead; ++index) {
    if (index == ahead_.size()) {
      Entry entry;
      ended_ = ended_ || !format_.next(entry.reading);
      if (ended_) break;
      entry.line = format_.line();
      ahead_.push_back(std::move(entry));
    }
    const auto other = ahead_[index].reading.at;
    if (other == stamp || other == first) continue;
    if (first) return std::pair(*first, other);
    first = other;
  }
  return first ? std::optional(std::pair(*first, *first)) : std::nullopt;
}

std::optional<Duration> TimeAxis::better_stamp(Duration stamp) {
  const auto after = stamps_after(stamp);
  if (!after) {
    const bool far = bare_ && ended_ && count_ >= 2 && stamp - last_stamp_ > kFarFromTheRest &&
                     last_at_ < stamp - last_stamp_ && ahead_.size() < 32;
    return far ? std::optional(last_stamp_) : std::nullopt;
  }
  const auto [early, late] = std::minmax(after->first, after->second);
  if (count_ == 0 && bare_) {
    const bool agree = early < late && late - early < 1min;
    const bool far = early - stamp > kFarFromTheRest || stamp - late > kSetBackBy;
    return agree && far ? std::optional(early) : std::nullopt;
  }
  const bool log_goes_on = early >= last_stamp_ - kUsualDisorder;
  const bool stands_out = stamp > late + kUsualDisorder || stamp < last_stamp_ - kSetBackBy;
  if (!log_goes_on || !stands_out) return std::nullopt;
  // Not halfway through a pause.
  return last_stamp_ + std::clamp<Duration>((early - last_stamp_) / 2, 0us, 1s);
}

Duration TimeAxis::place(Duration stamp) {
  if (count_ == 0 && bare_) first_stamp_ = last_stamp_ = stamp;
  const auto step = stamp - last_stamp_;
  if (bare_ && (step < -kSetBackBy || step > kSetAheadBy)) {
    account_.note(step < 0us ? Flaw::kClockSetBack : Flaw::kClockSetAhead, present_.line);
    // The clock that was set is the one to believe.
    if (step > 0us) first_stamp_ = stamp - last_at_;
    last_stamp_ = stamp;
  } else if (step >= 0us) {
    if (bare_ && step > 1min) account_.note(Flaw::kLongPause, present_.line);
    last_stamp_ = stamp;
    last_at_ += step;
  } else if (step < -kUsualDisorder) {
    account_.note(Flaw::kOutOfOrder, present_.line);
  }
  return last_at_;
}

}  // namespace pitlink
