#include "common/telemetry/channels/gps_epochs.h"

namespace pitlink {

std::optional<Fix> GpsEpochs::add(const Reading& reading, const SampleSink& sink) {
  const auto report = parse_nmea(reading.sentence);
  const bool new_epoch = is_new_epoch(report);
  course_is_in_fix_ = course_is_in_fix_ || report.kind == GpsReport::Kind::kFixWithCourse;
  const auto course = std::exchange(course_, std::nullopt);
  if (course) {
    // An epoch's sentences come in a burst, so a VTG that leads follows the pause.
    const auto pause_after = reading.at - course->at;
    course_leads_ =
        new_epoch && !course_is_in_fix_ && 2 * pause_after < course->pause_before.value_or(100ms);
    if (!course_leads_) give_course(course->report, sink);
  }
  if (report.kind == GpsReport::Kind::kCourse) {
    course_ = {report, reading.at,
               heard_at_ ? std::optional(reading.at - *heard_at_) : std::nullopt};
    if (!course_leads_) give_course(report, sink);
  }
  heard_at_ = reading.at;
  if (new_epoch) {
    time_of_day_ = report.time_of_day;
    epoch_at_ = reading.at;
    given_ = 0;
  }
  if (!time_of_day_ || course_) return std::nullopt;
  const bool new_fix = report.position &&
                       give(GpsChannel::kLatitude, report.position->latitude, sink) &&
                       give(GpsChannel::kLongitude, report.position->longitude, sink);
  give_course(course && course_leads_ ? course->report : report, sink);
  give(GpsChannel::kAltitude, report.altitude_m, sink);
  give(GpsChannel::kSatellites, report.satellites, sink);
  if (!new_fix) return std::nullopt;
  return Fix{epoch_at_, gps_time(), *report.position};
}

bool GpsEpochs::is_new_epoch(const GpsReport& report) const {
  // UBX gives an epoch's time to the millisecond, and NMEA often to the hundredth.
  constexpr Duration kRounding = 6ms;
  return report.time_of_day &&
         (!time_of_day_ ||
          std::chrono::abs(time_between(*time_of_day_, *report.time_of_day)) > kRounding);
}

bool GpsEpochs::give(GpsChannel channel, std::optional<double> value, const SampleSink& sink) {
  const unsigned bit = 1U << static_cast<unsigned>(channel);
  if (!value || (given_ & bit) != 0) return false;
  given_ |= bit;
  sink(epoch_at_, gps_signal(channel), *value);
  return true;
}

void GpsEpochs::give_course(const GpsReport& report, const SampleSink& sink) {
  // A receiver without a position has no speed either, whatever it says.
  if ((given_ & 1U << static_cast<unsigned>(GpsChannel::kLatitude)) == 0) return;
  give(GpsChannel::kSpeed, report.speed_kmh, sink);
  give(GpsChannel::kHeading, report.heading, sink);
}

/// A serial line can only delay a fix. So the receiver's clock is wrong where it runs backwards, or
/// well ahead of ours, and ours stands in. After two such fixes, it has been set for good.
Duration GpsEpochs::gps_time() {
  constexpr Duration kMostAhead = 2s;
  const auto last = trusted_.value_or(TrustedFix{epoch_at_, *time_of_day_, *time_of_day_});
  const auto step = time_between(last.time_of_day, *time_of_day_);
  const auto our_step = std::max(epoch_at_ - last.at, 0us);
  const bool fits = step >= 0us && step <= our_step + kMostAhead;
  const auto time = last.gps_time + (fits ? step : our_step);
  doubted_ = !fits && !doubted_;
  if (!doubted_) trusted_ = {epoch_at_, *time_of_day_, time};
  return time;
}

}  // namespace pitlink
