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
    if (agrees && known.source != Source::kCar) date.started = known.started;
    known = date;
    on_change_(known);
  });
}

void OutingClock::offer_unless_behind(OutingDate date) {
  if (date.started > boards_.started - kClocksAgreeWithin) offer(date);
}

void OutingClock::offer(const Command& from_pit) {
  if (from_pit.at < 0 || milliseconds(from_pit.at) > kLatestDate.time_since_epoch()) return;
  const std::chrono::sys_time<Duration> started{milliseconds(from_pit.at)};
  if (from_pit.value == 0) return offer_unless_behind({started, Source::kPit});
  offer({started,
         from_pit.value == static_cast<int>(Source::kBrowser) ? Source::kBrowser : Source::kPit});
}

}  // namespace pitlink::car
