#include "pit/live/store/live_recording.h"

#include "common/outing/manifest.h"
#include "common/outing/seal.h"
#include "common/sys/clock.h"

namespace pitlink::pit {

class LiveRecording::Outing : private OutingPlace {
 public:
  Outing(const fs::path& root, OutingKey key, OutingNotice notice, const Channel& channel)
      : root_(root), key_(std::move(key)), notice_(std::move(notice)), channel_(channel) {
    // Voice may be a quarter of a second late, and its frames as long again.
    constexpr Recorder::Plan kPlan{.origin = Origin::kLive, .lag = 600ms};
    if (!root.empty())
      recorder_.emplace(kPlan, static_cast<OutingPlace&>(*this),
                        [this] { return time_of(now()).value_or(0us); });
  }

  [[nodiscard]] bool is(const OutingNotice& notice) const {
    return notice.id == notice_.id && !ended_;
  }
  void set_number(int number) {
    // The first number stands: a later one means another stick, not another outing.
    key_.with([&](OutingKey& key) { key.number = key.number == 0 ? number : key.number; });
  }
  /// The link's clock offset is about to belong to another outing.
  void end() { ended_ = true; }

  [[nodiscard]] Time origin() const { return notice_.origin; }
  [[nodiscard]] std::optional<Duration> time_of(Time at) const {
    if (const auto offset = channel_.state().peer_clock_offset; offset && !ended_)
      offset_.set(offset);
    const auto offset = offset_.get();
    return offset ? std::optional(at + *offset - notice_.origin) : std::nullopt;
  }
  [[nodiscard]] Recorder* recorder() { return recorder_ ? &*recorder_ : nullptr; }
  [[nodiscard]] fs::path folder() const { return folder_.get(); }

 private:
  fs::path open() override {
    // A car that has only just started is about to number its outing.
    while (key_.get().number == 0 && now() < waits_for_number_until_)
      std::this_thread::sleep_for(20ms);
    auto folder = make_outing_folder(root_, key_.get());
    (void)room_in(folder);
    if (!fs::exists(folder / kManifestName) && parse_manifest(notice_.manifest)) {
      write_new_file(folder / kManifestName, as_bytes(notice_.manifest));
    }
    repair_outing(folder, Origin::kLive);
    folder_.set(folder);
    return folder;
  }

  std::int64_t check() override { return room_in(folder()); }

  fs::path root_;
  Guarded<OutingKey> key_;
  OutingNotice notice_;
  const Channel& channel_;
  Time waits_for_number_until_ = now() + 1s;
  std::atomic<bool> ended_ = false;
  mutable Guarded<std::optional<Duration>> offset_;
  Guarded<fs::path> folder_;
  std::optional<Recorder> recorder_;
};

LiveRecording::LiveRecording(fs::path root, const Channel& channel)
    : root_(std::move(root)), channel_(channel) {}
LiveRecording::~LiveRecording() = default;

void LiveRecording::end_session() {
  auto ended = outing_.with([](auto& outing) { return std::move(outing); });
  if (!ended) return;
  ended->end();
  // Closing waits for the disk, which the network's thread must not.
  closer_ = std::jthread(
      [earlier = std::move(closer_), ended = std::move(ended)]() mutable { ended.reset(); });
}

void LiveRecording::follow(const std::string& car_name, const OutingNotice& notice) {
  if (!outing_.with([&](const auto& outing) { return outing && outing->is(notice); })) {
    end_session();
    outing_.set(std::make_unique<Outing>(root_, OutingKey{car_name, notice.number, notice.id},
                                         notice, channel_));
  }
  outing_.with([&](auto& outing) {
    outing->set_number(notice.number);
    if (outing->recorder()) outing->recorder()->set_date(notice.date);
  });
}

bool LiveRecording::add_picture(const CodedPicture& picture, double camera_fps) {
  const auto latest = latest_stamp();
  return outing_.with([&](auto& outing) {
    auto* recorder = outing ? outing->recorder() : nullptr;
    if (recorder == nullptr || picture.captured < outing->origin()) return false;
    const auto at = picture.captured - outing->origin();
    if (at > latest) return false;
    picture.codec == Codec::kJpeg ? recorder->add_snapshot(at, picture.data)
                                  : recorder->add_picture(at, picture, camera_fps);
    return recorder->take_key_frame_request(picture.camera);
  });
}

bool LiveRecording::add_readings(ByteView packed) {
  const auto latest = latest_stamp();
  return root_.empty() || outing_.with([&](auto& outing) {
    if (!outing || !outing->recorder()->has_room_for_readings()) return false;
    ReadingUnpacker readings(packed);
    while (const auto* reading = readings.next()) {
      if (reading->at <= latest) outing->recorder()->add_reading(*reading);
    }
    return true;
  });
}

void LiveRecording::add_sound(Track track, Time at, Sound sound) {
  outing_.with([&](auto& outing) {
    const auto time = outing && outing->recorder() ? outing->time_of(at) : std::nullopt;
    if (time) outing->recorder()->add_sound(track, *time, sound, track == Track::kPit);
  });
}

void LiveRecording::add_event(Event::Kind kind, Time at) {
  outing_.with([&](auto& outing) {
    const auto time = outing && outing->recorder() ? outing->time_of(at) : std::nullopt;
    if (time) outing->recorder()->add_event({kind, *time});
  });
}

void LiveRecording::add_event(const Event& event) {
  outing_.with([&](auto& outing) {
    if (outing && outing->recorder()) outing->recorder()->add_event(event);
  });
}

void LiveRecording::set_layout(const NumberedLayout& layout) {
  outing_.with([&](auto& outing) {
    if (outing && outing->recorder()) outing->recorder()->set_layout(layout);
  });
}

std::optional<Duration> LiveRecording::outing_time(Time at) const {
  return outing_.with(
      [&](const auto& outing) { return outing ? outing->time_of(at) : std::nullopt; });
}

Duration LiveRecording::latest_stamp() const {
  const auto present = outing_time(now());
  return present ? *present + 5s : Duration::max();
}

RecordingState LiveRecording::state() const {
  return outing_.with([](const auto& outing) {
    return outing && outing->recorder() ? outing->recorder()->state() : RecordingState{};
  });
}

fs::path LiveRecording::folder() const {
  return outing_.with([](const auto& outing) { return outing ? outing->folder() : fs::path(); });
}

}  // namespace pitlink::pit
