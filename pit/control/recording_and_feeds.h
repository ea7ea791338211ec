// Hands one car's readings to the pit's recording and to its feeds. Any thread.
#pragma once

#include "pit/live/sensors/sensor_outlet.h"
#include "pit/live/store/live_recording.h"
#include "pit/outings/data/reading_cursor.h"
#include "pit/share/feeds/feeds.h"

namespace pitlink::pit {

class RecordingAndFeeds : public SensorOutlet {
 public:
  RecordingAndFeeds(LiveRecording& recording, Feeds& feeds)
      : recording_(recording), feeds_(feeds) {}

  [[nodiscard]] std::optional<Duration> outing_time(Time at) const override {
    return recording_.outing_time(at);
  }
  [[nodiscard]] Duration latest_stamp() const override { return recording_.latest_stamp(); }
  [[nodiscard]] std::optional<std::int64_t> reading_syncs() const override {
    return recording_.state().reading_syncs;
  }
  [[nodiscard]] std::optional<Telemetry> read_earlier() const override {
    const auto folder = recording_.folder();
    if (folder.empty()) return std::nullopt;
    return read_telemetry(folder, {});
  }

  [[nodiscard]] bool records() const override {
    const auto state = recording_.state().health.state;
    return recording_.is_on() && state != Health::State::kFailed;
  }
  [[nodiscard]] bool read_recorded(Duration from,
                                   const std::function<bool(const Reading&)>& take) const override {
    const auto folder = recording_.folder();
    if (folder.empty()) return false;
    ReadingCursor cursor(folder, {.from = from});
    for (const auto* reading = cursor.next(); reading != nullptr && take(*reading);)
      reading = cursor.next();
    return true;
  }

  void use(const std::shared_ptr<const Catalogue>& catalogue) override { feeds_.use(catalogue); }
  void start_session() override { feeds_.start_session(); }
  void follow_outing() override { feeds_.follow_outing(); }
  [[nodiscard]] bool add_readings(ByteView packed) override {
    if (!recording_.add_readings(packed)) return false;
    feeds_.add(packed, recording_.latest_stamp());
    return true;
  }
  void add_event(const Event& event) override { recording_.add_event(event); }
  void note_gap() override { feeds_.note_gap(); }

 private:
  LiveRecording& recording_;
  Feeds& feeds_;
};

}  // namespace pitlink::pit
