#include "common/outing/recorder.h"

#include "common/outing/camera_segmenters.h"
#include "common/outing/manifest.h"
#include "common/sys/clock.h"

namespace pitlink {
namespace {

// With the lag and the sync itself, well inside the second that a power cut may take.
constexpr Duration kSyncInterval = 250ms;
constexpr Duration kKeyFrameRequestInterval = 1s;
constexpr Duration kCountsAsStalled = 1500ms;
// Sound waits in its encoder, and then to see whether a picture follows.
constexpr Duration kHeldBack = 500ms;
// Nothing more has come for so long that the segment may as well be closed.
constexpr int kIdleTurns = 3;
// Twenty seconds of a full bus.
constexpr std::size_t kMaxReadingBytes = 2'200'000;

}  // namespace

Recorder::Recorder(Plan plan, OutingPlace& place, std::function<Duration()> clock)
    : plan_(plan), place_(place), clock_(std::move(clock)), turn_began_(now()) {
  health_.set(Health::State::kStarting);
  thread_ = start_worker("recorder", std::bind_front(&Recorder::run, this), &health_);
}

void Recorder::add_picture(Duration at, const CodedPicture& picture, double fps) {
  intake_.with([&](Intake& intake) { intake.add_picture(at, picture, fps); });
}

void Recorder::add_sound(Track track, Duration at, Sound sound, bool in_call) {
  if (in_call)
    calls_.with([&](auto& calls) {
      calls.at(static_cast<std::size_t>(track)).add(at, duration_of(sound));
    });
  intake_.with([&](Intake& intake) { intake.add_sound(track, at, sound); });
}

void Recorder::add_snapshot(Duration at, ByteView jpeg) {
  intake_.with([&](Intake& intake) { intake.add_snapshot(at, jpeg); });
}

void Recorder::add_event(const Event& event) {
  intake_.with([line = to_line(event)](Intake& intake) { intake.add_event_line(line); });
}

void Recorder::add_reading(const Reading& reading) {
  readings_.with([&](ReadingPacker& readings) {
    readings.size() < kMaxReadingBytes ? readings.add(reading) : (void)++dropped_readings_;
  });
}

bool Recorder::has_room_for_readings() const {
  return health_.get().state == Health::State::kFailed ||
         readings_.with(
             [](const ReadingPacker& readings) { return readings.size() < kMaxReadingBytes / 2; });
}

void Recorder::run(const std::stop_token& stop) {
  try {
    record(stop);
  } catch (const std::exception&) {
    seconds_left_ = -1;
    // The last seconds are kept, so that a disk that returns soon misses little.
    constexpr Duration kKept = 5s;
    auto events = std::move(batch_.event_lines);
    intake_.with([&](Intake& intake) {
      intake.take(clock_() - kKept, batch_);
      intake.add_event_line(events + std::exchange(batch_.event_lines, {}));
    });
    // The pit need not wait for what has just been given up.
    stored_to_ = std::max<Duration>(stored_to_, clock_() - kKept - kHeldBack);
    lost_pictures_ += std::exchange(unsynced_pictures_, 0) + std::ssize(batch_.pictures);
    throw;
  }
}

void Recorder::record(const std::stop_token& stop) {
  turn_began_ = now();
  const auto folder = place_.open();
  written_layout_ = {};
  CameraSegmenters segmenters(folder, plan_.origin, plan_.segment_length);
  std::array logs{SensorLog(folder, {OutingFile::Kind::kCan, plan_.origin}, plan_.segment_length),
                  SensorLog(folder, {OutingFile::Kind::kGps, plan_.origin}, plan_.segment_length)};
  Interleaver interleaver;
  const Interleaver::Sink write = [&](const TrackPacket& packet) { segmenters.write(packet); };
  const auto began = now();
  Time key_frame_asked_at;
  int idle_turns = 0;
  for (bool last = false; !last;) {
    last = !sleep_until(turn_began_.load() + kSyncInterval, stop);
    turn_began_ = now();
    const std::int64_t room = room_ = place_.check();
    const auto cut = cut_from_.get();
    segmenters.cut_from(cut);
    note_finished_calls(last ? Duration::max() : clock_());
    const auto horizon = clock_() - (last ? 0us : plan_.lag);
    intake_.with([&](Intake& intake) { intake.take(horizon, batch_); });
    unsynced_pictures_ = std::ssize(batch_.pictures);
    interleaver.pour(batch_, write);
    idle_turns = batch_.pictures.empty() && batch_.sound[0].empty() ? idle_turns + 1 : 0;
    if (last || idle_turns == kIdleTurns) {
      interleaver.drain(write);
      segmenters.close();
    }
    segmenters.sync();
    unsynced_pictures_ = 0;
    lost_pictures_ += segmenters.take_skipped();
    stored_to_ = horizon - kHeldBack;
    write_extras(folder);
    write_layout(folder);
    const bool cut_done = cut && clock_() - plan_.lag > *cut && !segmenters.cut_pending();
    write_readings(logs, last || cut_done);
    if (cut_done) {
      cut_from_.with([&](auto& from) { from = from == cut ? std::nullopt : from; });
    }

    if (segmenters.wanted_key_frames() != 0 &&
        now() - key_frame_asked_at > kKeyFrameRequestInterval) {
      key_frame_asked_at = now();
      wanted_key_frames_ = segmenters.wanted_key_frames();
    }
    if (const auto bytes = segmenters.bytes_written() + logs[0].bytes_written(); bytes > 0) {
      const double per_second = static_cast<double>(bytes) / to_seconds(now() - began + 1us);
      seconds_left_ = static_cast<std::int64_t>(static_cast<double>(room) / per_second);
    }
    health_.set(Health::State::kOk, folder.string());
  }
}

void Recorder::note_finished_calls(Duration now) {
  calls_.with([&](auto& calls) {
    for (auto& log : calls) {
      if (const auto call = log.take_finished(now)) add_event(*call);
    }
  });
}

void Recorder::write_readings(std::span<SensorLog> logs, bool closing) {
  const auto packed = readings_.with([](ReadingPacker& readings) { return readings.take(); });
  ReadingUnpacker readings(packed);
  while (const auto* reading = readings.next()) {
    for (auto& log : logs) log.add(*reading);
  }
  for (auto& log : logs) closing ? log.close() : log.sync();
  ++reading_syncs_;
}

void Recorder::write_extras(const fs::path& folder) {
  if (const auto date = date_.get(); date.source != OutingDate::Source::kCar) {
    const auto path = folder / start_file_name(date.source);
    if (!fs::exists(path)) write_new_file(path, as_bytes(start_file_text(date)));
  }
  for (const auto& snapshot : batch_.snapshots) {
    const auto at = std::max<std::int64_t>(whole_ms(snapshot.at), 0);
    const auto path = folder / OutingFile{OutingFile::Kind::kSnapshot, plan_.origin, at}.name();
    if (!fs::exists(path)) write_new_file(path, snapshot.jpeg);
  }
  if (batch_.event_lines.empty()) return;
  const File events(folder / OutingFile{OutingFile::Kind::kEvents, plan_.origin}.name(),
                    O_RDONLY | O_CREAT);
  const auto size = events.size();
  // A line that a cut has torn must not swallow the next.
  const bool torn = size > 0 && events.read_at(size - 1, 1) != Bytes{'\n'};
  append_to_file(events.path(), as_bytes((torn ? "\n" : "") + batch_.event_lines));
  batch_.event_lines.clear();
}

void Recorder::write_layout(const fs::path& folder) {
  const auto latest = layout_.get();
  if (!latest.layout || latest == written_layout_) return;
  store_layout(folder / OutingFile{OutingFile::Kind::kLayout, plan_.origin, latest.number}.name(),
               *latest.layout,
               plan_.origin == Origin::kCar ? Writing::kInPlace : Writing::kByRename);
  written_layout_ = latest;
}

RecordingState Recorder::state() const {
  RecordingState state{health_.get(), std::nullopt, intake_.with([](const Intake& intake) {
                         return intake.dropped_pictures();
                       })};
  if (state.health.state != Health::State::kFailed) state.reading_syncs = reading_syncs_;
  state.dropped_pictures += lost_pictures_;
  state.room_bytes = room_;
  state.dropped_readings = dropped_readings_;
  if (const auto left = seconds_left_.load(); left >= 0) state.seconds_left = left;
  if (now() - turn_began_.load() > kCountsAsStalled &&
      state.health.state != Health::State::kFailed) {
    state.health = {Health::State::kStarting,
                    "the disk is not answering; the recording waits in memory"};
  }
  return state;
}

}  // namespace pitlink
