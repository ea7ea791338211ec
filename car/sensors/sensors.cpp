#include "car/sensors/sensors.h"

#include "common/sensors/nmea.h"

namespace pitlink::car {

Sensors::Sensors(const Config& config, Time origin, Channel& channel, Recording* recording,
                 OutingClock& clock)
    : origin_(origin),
      channel_(channel),
      recording_(recording),
      clock_(clock),
      replays_(fs::is_regular_file(config.sensors.gps) ||
               std::ranges::any_of(
                   config.sensors.can,
                   [](const std::string& source) { return fs::is_regular_file(source); })),
      filter_(config.sensors.filter) {
  const auto& sensors = config.sensors;
  std::vector<std::string> buses;
  for (const auto& source : sensors.can) {
    if (source == "demo") {
      start(false, drive_demo_can);
    } else if (fs::is_regular_file(source)) {
      start(false, std::bind_front(replay_log, source, config.loop));
    } else if (source != "none") {
      buses.push_back(source);
    }
  }
  const bool every_bus = std::ranges::count(buses, "auto") > 0;
  if (!buses.empty())
    start(false, std::bind_front(read_can_buses, every_bus ? std::vector<std::string>() : buses));

  if (sensors.gps == "demo") {
    start(true, drive_demo_gps);
  } else if (fs::is_regular_file(sensors.gps)) {
    start(true, std::bind_front(replay_log, sensors.gps, config.loop));
  } else if (sensors.gps != "none") {
    start(true, std::bind_front(read_gps, sensors.gps, sensors.gps_baud));
  }
}

void Sensors::start(bool gps, Read read) {
  const SensorOutlet outlet{origin_, std::bind_front(&Sensors::add, this),
                            gps ? gps_health_ : can_health_.emplace_back("CAN"),
                            gps ? gps_skipped_ : can_skipped_};
  sources_.push_back(start_worker(
      gps ? "gps" : "can",
      [outlet, read = std::move(read)](const std::stop_token& stop) {
        raise_priority();
        read(outlet, stop);
      },
      &outlet.health));
}

void Sensors::add(Reading reading) {
  // A car without sensors is spared the sender's wake-ups.
  std::call_once(first_reading_, [this] {
    sender_ = start_worker("sensor sender", std::bind_front(&Sensors::send, this));
  });
  flow_.with([&](Flow& flow) {
    auto& last = reading.is_gps() ? flow.sentence_at : flow.frame_at;
    reading.at = last = std::max(reading.at, last + 1us);
    if (filter_.passes(reading)) flow.sender.add(reading);
    if (recording_ != nullptr) recording_->add_reading(reading);
    if (reading.is_gps() && !flow.dated) date_outing(flow, reading);
  });
}

void Sensors::date_outing(Flow& flow, const Reading& reading) {
  const auto report = parse_nmea(reading.sentence);
  if (!report.date || !report.time_of_day || !report.position) return;
  flow.dated = true;
  const OutingDate date{*report.date + *report.time_of_day - reading.at, OutingDate::Source::kGps};
  replays_ ? clock_.offer_unless_behind(date) : clock_.offer(date);
}

void Sensors::send(const std::stop_token& stop) {
  while (sleep_for(20ms, stop)) {
    const auto link = channel_.state();
    flow_.with([&](Flow& flow) {
      flow.sender.pump(link, now(), std::bind_front(&Channel::send, &channel_));
    });
  }
}

void Sensors::want(const std::vector<WantedFrame>& frames) {
  flow_.with([&](Flow& flow) { flow.sender.want(frames); });
}

void Sensors::confirm(ByteView receipt) {
  flow_.with([&](Flow& flow) { flow.sender.confirm(receipt); });
}

void Sensors::report(Status& status) const {
  // States are in the order of how much they matter.
  for (const auto& light : can_health_)
    status.can = std::max(status.can, light.get(), [](const Health& one, const Health& other) {
      return std::pair(one.state, !one.detail.empty()) <
             std::pair(other.state, !other.detail.empty());
    });
  status.gps = gps_health_.get();
  status.drops.can += can_skipped_;
  status.drops.gps = gps_skipped_;
}

}  // namespace pitlink::car
