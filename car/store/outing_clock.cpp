#include "car/store/outing_clock.h"

namespace pitlink::car {
namespace {

using Source = OutingDate::Source;
using std::chrono::milliseconds;
using std::chrono::sys_days;
using std::chrono::year;

// A receiver whose count of weeks has wrapped is 19 years behind.
constexpr sys_days kEarliestDate = year(2026) / 1 / 1;
constexpr sys_days kLatestDate = year(2160) / 1 / 1;

}  // namespace

OutingClock::OutingClock(const Manifest& manifest, OnChange on_change)
    : boards_{parse_started(manifest.started).value_or(std::chrono::sys_seconds())},
      on_change_(std::move(on_change)),
      date_(boards_) {}

void OutingClock::offer(OutingDate date) {
  if (date.started < kEarliestDate || date.started > kLatestDate) return;
  date_.with([&](OutingDate& known) {
    if (date.source <= known.source) return;
    const bool agrees = std::chrono::abs(date.started - known.started) < kClocksAgreeWithin;
    if (agrees && (known.source != Source::kCar || pit_has_it_)) date.started = known.started;
    known = date;
    on_change_(known);
  });
}

void OutingClock::offer_unless_behind(OutingDate date) {
  if (date.started > boards_.started - kClocksAgreeWithin) offer(date);
}

void OutingClock::offer(const Command& from_pit) {
  if (from_pit.at >= 0 && from_pit.at < whole_ms(kLatestDate.time_since_epoch())) {
    const bool by_browser = from_pit.value == static_cast<int>(Source::kBrowser);
    const OutingDate date{std::chrono::sys_time<Duration>(milliseconds(from_pit.at)),
                          by_browser ? Source::kBrowser : Source::kPit};
    from_pit.value == 0 ? offer_unless_behind(date) : offer(date);
  }
  pit_has_it_ = true;
}

}  // namespace pitlink::car
