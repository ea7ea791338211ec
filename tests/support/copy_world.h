// A car with a stick and a pit with a folder, joined by a link, all in virtual time. The files and
// all that decides about them are real; the pictures are random bytes.
#pragma once

#include <deque>
#include <random>

#include "car/store/copy_responder.h"
#include "car/store/housekeeping.h"
#include "common/outing/seal.h"
#include "common/outing/segmenter.h"
#include "pit/live/store/copy_schedule.h"
#include "support/scratch.h"

namespace pitlink::pit {

class CopyWorld : public CopyLine {
 public:
  static constexpr Duration kTick = 200ms;  ///< One picture, and one sync of each recording.

  struct Conditions {
    std::int64_t stick_bytes = 1'000'000'000;
    std::size_t picture_bytes = 500;
    Duration segment_length = 4s;
    BitRate spare{100};
    bool link_up = true;
    Size live_size;  ///< Empty while no pictures come live.
  };

  CopyWorld(std::uint32_t seed, Conditions initial) : conditions(initial), dice_(seed) {
    start_pit();
  }

  Conditions conditions;
  /// Called each tick, also in the middle of a transfer.
  std::function<void()> on_tick = [] {};
  /// Wraps each turn of the car's housekeeping.
  std::function<void(const std::function<void()>&)> around_housekeeping = [](const auto& turn) {
    turn();
  };
  std::vector<CopyRequest> requests;

  [[nodiscard]] fs::path stick() const { return scratch_.path() / "stick"; }
  [[nodiscard]] fs::path pit_root() const { return scratch_.path() / "pit"; }
  [[nodiscard]] fs::path live_folder() const { return live_folder_; }
  [[nodiscard]] Duration outing_time() const { return now_ - origin_; }
  [[nodiscard]] CopySchedule& schedule() { return *schedule_; }

  /// Cuts the power of a car that is on, and starts it with this date on its clock.
  void start_car(const std::string& started = "2026-06-01T12:00:00Z") {
    stop_recording();
    manifest_ = {.id = dice_() + std::uint64_t{1}, .car_name = "Test", .started = started};
    origin_ = now_;
    pictures_ = 0;
    live_.reset();
    live_folder_.clear();
    load_store();
    break_link();
  }
  /// Breaks off what the pit is doing.
  void restart_pit() { restarting_ = true; }

  void empty_stick(bool keep_folders) {
    stop_recording();
    for (const auto& folder : list_outing_folders(stick())) {
      for (const auto& file : list_outing_files(folder.path)) {
        if (file.kind != OutingFile::Kind::kManifest) fs::remove(folder.path / file.name());
      }
    }
    if (!keep_folders) fs::remove_all(stick());
  }
  /// With the one in the pocket, which is blank at first.
  void swap_stick() {
    stop_recording();
    const auto pocket = scratch_.path() / "pocket";
    for (const auto& folder : {pocket, stick()}) make_folders(folder);
    fs::rename(stick(), scratch_.path() / "hand");
    fs::rename(pocket, stick());
    fs::rename(scratch_.path() / "hand", pocket);
  }

  /// Lets the pit copy until the condition holds. False if it does not in that time.
  bool run_until(const std::function<bool()>& condition, Duration longest) {
    const auto end = now_ + longest;
    bool met = false;
    run_is_over_ = [&] { return (met = met || condition()) || now_ >= end; };
    while (!run_is_over_()) {
      if (restarting_) start_pit();
      try {
        if (!schedule_->step()) pass(50ms);
      } catch (const std::runtime_error&) {
        pass(400ms);
      }
    }
    run_is_over_ = nullptr;
    return met;
  }
  void run_for(Duration duration) {
    run_until([] { return false; }, duration);
  }

  bool send(const std::string& message) override {
    const auto request = requests.emplace_back(parse_copy_request(message).value());
    replies_.clear();
    responder_->respond(request, {.stored_to = stored_to_}, [&](const CopyReply& reply) {
      reply.write(replies_.emplace_back());
      return true;
    });
    return true;
  }
  std::optional<Bytes> receive() override {
    pass(replies_.empty() ? 20ms : 2ms + conditions.spare.time_for(replies_.front().size()));
    if (replies_.empty()) return std::nullopt;
    auto reply = std::move(replies_.front());
    replies_.pop_front();
    return reply;
  }
  [[nodiscard]] LinkState link() const override {
    return {.up = conditions.link_up && was_up_, .resumptions = resumptions_};
  }
  [[nodiscard]] bool closing() const override { return restarting_ || run_is_over_(); }
  [[nodiscard]] Time now() const override { return now_; }
  [[nodiscard]] std::chrono::sys_seconds date() const override {
    return parse_started("2026-06-01T12:00:00Z").value();
  }

 private:
  void start_pit() {
    restarting_ = false;
    schedule_.emplace(*this, pit_root(), CopyScope::kToday);
  }

  void load_store() {
    const car::RecordConfig config{.folder = stick()};
    store_.emplace(config, manifest_, [this](const fs::path& folder) {
      std::int64_t used = 0;
      for (const auto& outing : list_outing_folders(folder)) used += outing_bytes(outing.path);
      return car::Disk::Space{conditions.stick_bytes - used, conditions.stick_bytes};
    });
    housekeeping_.emplace(*store_, config);
    responder_.emplace(&*store_);
  }

  void break_link() {
    replies_.clear();
    was_up_ = false;
  }

  void pass(Duration duration) {
    for (const auto end = now_ + duration; now_ < end;) {
      now_ = std::min(end, ticked_at_ + kTick);
      if (now_ < ticked_at_ + kTick) return;
      ticked_at_ = now_;
      on_tick();
      record_on_car();
      around_housekeeping([this] { (void)housekeeping_->step(now_); });
      if (conditions.link_up) {
        reach_pit();
      } else {
        break_link();
      }
      ++pictures_;
    }
  }

  TrackPacket picture(Size size, bool key) {
    TrackPacket packet{.at = outing_time(), .key = key, .format = {Codec::kMpeg4, size, size, 5}};
    packet.data.resize(conditions.picture_bytes);
    std::ranges::generate(packet.data, [&] { return static_cast<std::uint8_t>(dice_() | 2); });
    return packet;
  }

  void stop_recording() {
    segments_.reset();
    log_.reset();
  }

  void record_on_car() {
    try {
      if (!segments_) {
        folder_ = store_->open();
        segments_.emplace(folder_, OutingFile{OutingFile::Kind::kSegment},
                          conditions.segment_length);
        log_.emplace(folder_, OutingFile{OutingFile::Kind::kGps}, conditions.segment_length);
        pictures_ = 0;
      }
      (void)store_->check();
      segments_->write(picture({1280, 720}, pictures_ % 5 == 0));
      segments_->sync();
      log_->add({.at = outing_time(), .sentence = "$GPTXT*4F"});
      log_->sync();
      if (pictures_ % 25 == 24)
        append_to_file(folder_ / "events.jsonl",
                       as_bytes(to_line({Event::Kind::kMark, outing_time()})));
      stored_to_ = outing_time();
    } catch (const std::runtime_error&) {
      stop_recording();
    }
  }

  void reach_pit() {
    const bool resumed = !std::exchange(was_up_, true);
    if (resumed) ++resumptions_;
    const OutingKey key{"Test", store_->number(), manifest_.id};
    schedule_->follow(key);
    if (key.number == 0) return;
    if (!live_) {
      live_folder_ = make_outing_folder(pit_root(), key);
      if (!fs::exists(live_folder_ / kManifestName))
        write_new_file(live_folder_ / kManifestName, as_bytes(to_text(manifest_)));
      live_.emplace(live_folder_, OutingFile{OutingFile::Kind::kSegment, Origin::kLive}, 60s);
    }
    schedule_->follow_live({live_folder_, origin_});
    if (conditions.live_size.empty()) return;
    live_->write(picture(conditions.live_size, true));
    live_->sync();
  }

  // In memory, since a test syncs thousands of small files.
  Scratch scratch_{"/dev/shm"};
  std::mt19937 dice_;
  Time now_{1h};
  Time ticked_at_ = now_;

  Manifest manifest_;
  Time origin_;
  std::optional<car::OutingStore> store_;
  std::optional<car::Housekeeping> housekeeping_;
  std::optional<car::CopyResponder> responder_;
  fs::path folder_;
  std::optional<Segmenter> segments_;
  std::optional<SensorLog> log_;
  int pictures_ = 0;
  Duration stored_to_{};

  std::deque<Bytes> replies_;
  bool was_up_ = false;
  int resumptions_ = 0;

  fs::path live_folder_;
  std::optional<Segmenter> live_;
  std::optional<CopySchedule> schedule_;
  bool restarting_ = false;
  std::function<bool()> run_is_over_;
};

}  // namespace pitlink::pit
