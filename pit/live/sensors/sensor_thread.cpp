#include "pit/live/sensors/sensor_thread.h"

namespace pitlink::pit {
namespace {

constexpr Duration kTendInterval = 50ms;
// Seldom enough to leave the driver understood.
constexpr Duration kBeepInterval = 1500ms;

}  // namespace

SensorThread::SensorThread(Channel& channel, SensorOutlet& outlet, DataSetup setup)
    : outlet_(outlet), sensors_(LiveSensors(channel, outlet)) {
  configure(std::move(setup));
  recounter_ = start_worker("recount", std::bind_front(&SensorThread::recount_when_owed, this));
  thread_ = start_worker("sensors", std::bind_front(&SensorThread::run, this));
}

void SensorThread::receive(Id id, Bytes message) {
  const auto bytes = message.size();
  inbox_.push(Received{id, std::move(message)}, bytes);
}

void SensorThread::note_link(LinkQuality quality, Time since) {
  if (const auto at = outlet_.outing_time(since)) inbox_.push(LinkChange{quality, *at});
}

void SensorThread::configure(DataSetup setup) {
  with([&](LiveSensors& sensors) {
    sensors.configure(std::move(setup), now());
    publish(sensors);
  });
}

void SensorThread::hush() {
  with([&](LiveSensors& sensors) {
    sensors.hush();
    publish(sensors);
  });
}

void SensorThread::run(const std::stop_token& stop) {
  Time tended_at;
  for (bool idle = false; !stop.stop_requested() || !inbox_.empty();) {
    if (const auto news = inbox_.pop(stop, idle ? 1s : kTendInterval)) take(*news);
    while (with([](LiveSensors& sensors) { return sensors.log_next(now()); })) continue;
    idle = false;
    if (now() - tended_at < kTendInterval) continue;
    tended_at = now();
    recall_outing();
    idle = with([&](LiveSensors& sensors) {
      sensors.tend(now());
      publish(sensors);
      if (sensors.owed_recount() != 0) recount_is_owed_.push(true);
      return sensors.idle();
    });
  }
  with([](LiveSensors& sensors) { sensors.close(now()); });
}

void SensorThread::take(const News& news) {
  with([&](LiveSensors& sensors) {
    if (const auto* received = std::get_if<Received>(&news)) {
      sensors.receive(received->id, received->message, now());
    } else if (const auto* change = std::get_if<LinkChange>(&news)) {
      sensors.note_link(change->quality, change->at);
    } else if (const auto* missed = std::get_if<MissedReadings>(&news)) {
      sensors.note_missed_readings(missed->recorded);
    } else {
      sensors.start_session();
      publish(sensors);
      recalled_ = false;
    }
  });
}

void SensorThread::recall_outing() {
  // Set first, so that an outing which cannot be read is tried only once.
  if (std::exchange(recalled_, true)) return;
  const auto earlier = outlet_.read_earlier();
  recalled_ = earlier.has_value();
  if (earlier) with([&](LiveSensors& sensors) { sensors.begin_with(*earlier); });
}

void SensorThread::note_missed_readings(bool recorded) { inbox_.push(MissedReadings{recorded}); }

void SensorThread::recount_when_owed(const std::stop_token& stop) {
  constexpr Duration kWaitForDisk = 250ms;
  while (!stop.stop_requested()) {
    if (!recount_is_owed_.pop(stop)) continue;
    const int number = with([](LiveSensors& sensors) { return sensors.owed_recount(); });
    auto recount = with([](LiveSensors& sensors) { return sensors.start_recount(); });
    const auto take = [&](const Reading& reading) {
      recount.add(reading);
      return !stop.stop_requested();
    };
    for (bool done = number == 0; !done;) {
      const bool has_read = outlet_.read_recorded(std::max(recount.reached(), 0us), take);
      done = with([&](LiveSensors& sensors) {
               return sensors.owed_recount() != number || (has_read && sensors.take_up(recount));
             }) ||
             !sleep_for(kWaitForDisk, stop);
    }
  }
}

void SensorThread::publish(const LiveSensors& sensors) {
  const auto state = std::make_shared<const SensorState>(sensors.state());
  sounding_ = state->sounding;
  published_.set(state);
}

void SensorThread::mix_into(Block& block) {
  if (sounding_ && now() - beeped_at_ > kBeepInterval) {
    beeped_at_ = now();
    beep_.start(make_beep({2000, 0, 2000}, 80ms, 0.35));
  }
  beep_.mix_into(block);
}

}  // namespace pitlink::pit
