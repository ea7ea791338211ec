// Records an outing on a thread of its own, so that no disk can hold up live media. Whatever goes
// wrong with the disk, it says so and tries again. Any thread.
#pragma once

#include <atomic>

#include "common/outing/call_log.h"
#include "common/outing/interleaver.h"
#include "common/outing/sensor_log.h"
#include "common/outing/stored_layout.h"
#include "common/sys/worker.h"
#include "proto/outing_date.h"

namespace pitlink {

/// Gives the recorder its folder. Called on the recorder's thread.
class OutingPlace {
 public:
  virtual ~OutingPlace() = default;

  /// The outing's folder, repaired and with its manifest. Throws while there is no disk to record
  /// on.
  [[nodiscard]] virtual fs::path open() = 0;
  /// Throws when recording there must stop. Returns the bytes that can still be written.
  [[nodiscard]] virtual std::int64_t check() = 0;
};

struct RecordingState {
  Health health;
  std::optional<std::int64_t> seconds_left;
  std::int64_t dropped_pictures = 0;
  std::int64_t dropped_readings = 0;
  std::int64_t room_bytes = 0;
  /// How often the readings have been put on the disk. Empty while there is no disk.
  std::optional<std::int64_t> reading_syncs;
};

class Recorder {
 public:
  struct Plan {
    Origin origin = Origin::kCar;
    Duration lag = 150ms;  ///< How late sound and pictures may come and still be put in order.
    Duration segment_length = 60s;
  };

  /// `clock` gives the time since the outing began, in which all other times are given.
  Recorder(Plan plan, OutingPlace& place, std::function<Duration()> clock);

  void add_picture(Duration at, const CodedPicture& picture, double fps);
  /// Sound that is `in_call` also counts towards a call in the events.
  void add_sound(Track track, Duration at, Sound sound, bool in_call);
  void add_snapshot(Duration at, ByteView jpeg);
  void add_event(const Event& event);
  /// Dropped and counted while too many wait for the disk.
  void add_reading(const Reading& reading);
  /// False while the disk is behind with the readings.
  [[nodiscard]] bool has_room_for_readings() const;
  /// Corrects the manifest's date.
  void set_date(const OutingDate& date) { date_.set(date); }

  /// The outing keeps it, beside those that it had before.
  void set_layout(NumberedLayout layout) { layout_.set(std::move(layout)); }

  /// Closes the open segment at the next key frame, and goes on in a new one.
  void cut_segment() { cut_from_.set(clock_()); }
  [[nodiscard]] bool cutting() const {
    return cut_from_.get() && health_.get().state != Health::State::kFailed;
  }

  /// True once for each key frame that the recording needs.
  [[nodiscard]] bool take_key_frame_request(int camera) {
    return (wanted_key_frames_.fetch_and(~(1U << camera)) >> camera & 1) != 0;
  }

  /// All from before this time is on the disk, or never will be.
  [[nodiscard]] Duration stored_to() const { return stored_to_; }
  [[nodiscard]] RecordingState state() const;

 private:
  void run(const std::stop_token& stop);
  void record(const std::stop_token& stop);
  void note_finished_calls(Duration now);
  void write_readings(std::span<SensorLog> logs, bool closing);
  void write_extras(const fs::path& folder);
  void write_layout(const fs::path& folder);

  Plan plan_;
  OutingPlace& place_;
  std::function<Duration()> clock_;
  Guarded<Intake> intake_;
  Intake::Batch batch_;
  std::int64_t unsynced_pictures_ = 0;
  std::atomic<std::int64_t> lost_pictures_ = 0;  ///< After the intake, which counts its own.
  std::atomic<Duration> stored_to_{};
  Guarded<ReadingPacker> readings_;
  std::atomic<std::int64_t> dropped_readings_ = 0;
  Guarded<OutingDate> date_;
  Guarded<std::array<CallLog, 2>> calls_{
      {CallLog(Event::Kind::kDriverCall), CallLog(Event::Kind::kPitCall)}};
  Guarded<NumberedLayout> layout_;
  NumberedLayout written_layout_;
  Guarded<std::optional<Duration>> cut_from_;
  std::atomic<unsigned> wanted_key_frames_ = 0;
  std::atomic<std::int64_t> seconds_left_ = -1;
  std::atomic<std::int64_t> room_ = 0;
  std::atomic<std::int64_t> reading_syncs_ = 0;
  std::atomic<Time> turn_began_;
  HealthLight health_{"recording"};
  std::jthread thread_;
};

}  // namespace pitlink
