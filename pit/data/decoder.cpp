#include "pit/data/decoder.h"
#include "proto/note_change.h"

#include <utility>

namespace pitlink::pit {

std::optional<Fix> Decoder::decode(const Catalogue& catalogue, const Reading& reading,
                                   const Sink& sink) {
  if (!reading.is_gps()) {
    const auto* message = catalogue.message_for(reading);
    if (message == nullptr) return std::nullopt;
    for (const auto& signal : message->channels) {
      if (const auto value = message->decode(signal, reading.frame.bytes()))
        sink(reading.at, signal, *value);
    }
    return std::nullopt;
  }

  const auto report = parse_nmea(reading.sentence);
  if (report.time_of_day && note_change(time_of_day_, report.time_of_day)) {
    epoch_at_ = reading.at;
    given_ = 0;
  }
  if (!time_of_day_) return std::nullopt;
  const auto give = [&](GpsChannel channel, std::optional<double> value) {
    const unsigned bit = 1U << static_cast<unsigned>(channel);
    if (!value || (given_ & bit) != 0) return false;
    given_ |= bit;
    sink(epoch_at_, gps_signal(channel), *value);
    return true;
  };
  const bool new_fix = report.position && give(GpsChannel::kLatitude, report.position->latitude) &&
                       give(GpsChannel::kLongitude, report.position->longitude);
  give(GpsChannel::kSpeed, report.speed_kmh);
  give(GpsChannel::kHeading, report.heading);
  give(GpsChannel::kAltitude, report.altitude_m);
  give(GpsChannel::kSatellites, report.satellites);
  if (!new_fix) return std::nullopt;
  if (!first_fix_time_) first_fix_time_ = time_of_day_;
  return Fix{epoch_at_, *first_fix_time_ + clock_.since_first(*time_of_day_), *report.position};
}

}  // namespace pitlink::pit
