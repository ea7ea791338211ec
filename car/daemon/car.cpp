#include "car/daemon/car.h"

#include "car/live/applied.h"
#include "car/net/announcer.h"
#include "common/sys/log.h"

namespace pitlink::car {

Car::Car(const Config& config)
    : manifest_(new_manifest(config.name, config.number)),
      listens_everywhere_(config.listen.host.empty() || config.listen.host == "0.0.0.0" ||
                          config.listen.host == "::"),
      line_(config),
      recording_(config.record.folder.empty()
                     ? nullptr
                     : std::make_unique<Recording>(config, manifest_, origin_)),
      clock_(manifest_,
             [this](const OutingDate& date) {
               if (recording_) recording_->set_date(date);
             }),
      copy_service_(line_.channel(), recording_.get()),
      live_(line_.channel(), Id::kVideo, config.h264_engine, recording_.get()),
      inset_(line_.channel(), Id::kInset, H264Engine::kX264, nullptr),
      display_(config.display),
      radio_(config, line_.channel(), recording_.get()),
      cameras_(config.for_cameras(),
               {std::bind_front(&Car::on_frame, this), std::bind_front(&Car::demand, this)}),
      sensors_(config, origin_, line_.channel(), recording_.get(), clock_),
      outing_{manifest_.id, 0, origin_, to_text(manifest_)},
      announcer_(start_announcing(config)) {
  line_.start(*this);
}

Car::~Car() {
  line_.stop();
  note_link(outages_.close());
}

void Car::on_frame(const CameraFrame& frame) {
  auto live_sender = live_.push(frame);
  if (recording_) recording_->add_picture(frame, std::move(live_sender));
  (void)inset_.push(frame);
  display_.push(frame);
}

FrameDemand Car::demand(int camera, Time captured, double camera_fps) const {
  if (recording_ || display_.shows(camera)) return {.watched = true, .this_frame = true};
  // The two never show the same camera.
  const auto main = live_.demand(camera, captured, camera_fps);
  return main.watched ? main : inset_.demand(camera, captured, camera_fps);
}

void Car::on_pit_arrived() {
  reporter_.forget();
  layout_.forget_pit();
  refusal_.clear();
  radio_.set_pit(true);
  apply({});
  report_outing();
}

void Car::on_pit_left() {
  // The earpiece keeps its volume: the tone for the lost link is about to play.
  auto stopped = settings_;
  stopped.running = false;
  apply(stopped);
  radio_.set_pit(false);
  note_link(outages_.end(now()));
}

void Car::on_message(Id id, ByteView message) {
  switch (id) {
    case Id::kVoice: radio_.receive_voice(message); break;
    case Id::kRadioCheck: radio_.receive_check(message); break;
    case Id::kSensorReceipt: sensors_.confirm(message); break;
    case Id::kWantedFrames: sensors_.want(parse_wanted_frames(as_text(message))); break;
    case Id::kCopyRequest: copy_service_.request(message); break;
    case Id::kLayoutNotice:
    case Id::kLayoutRequest:
    case Id::kLayoutPiece: layout_.receive(id, message, now()); break;
    case Id::kCommand:
      if (const auto command = parse_command(as_text(message))) obey(*command);
      break;
    case Id::kSettings: {
      const auto request = parse_settings(as_text(message));
      refusal_ = request.objection;
      refusal_.empty() ? apply(request.settings)
                       : log_warning("refused the pit's settings: {}", refusal_);
      report_applied(true);
      break;
    }
    default: break;
  }
}

void Car::apply(Settings settings) {
  lacks_camera_ = std::max(settings.camera, settings.inset) > cameras_.count();
  if (!cameras_.has(settings.camera)) settings.camera = 1;
  if (!cameras_.has(settings.inset) || settings.inset == settings.camera) settings.inset = 0;
  // Stop lets the pit's copy be whole: only a closed segment can be copied entire.
  if (settings_.running && !settings.running && recording_) recording_->cut_segment();
  settings_ = settings;
  live_.set(settings);
  inset_.set(settings);
  radio_.set(settings);
  // A stop leaves the camera as it is: each change of mode is a gap in the recording.
  // All are asked at once, so that a switch need not wait for one to restart.
  for (int number = 1; settings.running && number <= cameras_.count(); ++number)
    cameras_[number].ask_for({settings.size, settings.mode == Mode::kVideo ? settings.fps : 0});
}

void Car::obey(const Command& command) {
  switch (command.action) {
    case Command::Action::kKeyFrame:
      for (auto* stream : {&live_, &inset_})
        stream->request_key_frame(command.camera, static_cast<std::uint32_t>(command.at));
      break;
    case Command::Action::kCloseSegment:
      if (recording_) recording_->cut_segment();
      break;
    case Command::Action::kDate:
      clock_.offer(command);
      report_outing();
      break;
    case Command::Action::kMark:
      if (recording_)
        recording_->add_event(Event::Kind::kMark, origin_ + std::chrono::milliseconds(command.at));
      break;
    default:
      cameras_[cameras_.has(command.camera) ? command.camera : settings_.camera].obey(command);
  }
}

void Car::on_tick(const std::string& local_address) {
  const auto link = line_.channel().state();
  note_link(outages_.update(link, now()));
  if (!link.up) return;
  Status status{.display = display_.health(), .capacity_kbit = link.capacity.kbit};
  board_.report(status, local_address);
  cameras_.report(status, settings_.camera);
  live_.report(status);
  radio_.report(status);
  if (recording_) recording_->report(status);
  sensors_.report(status);
  report_outing();
  layout_.tend(now());
  report_applied(false);
  reporter_.tell(cameras_.controls());
  reporter_.tell(recent_warnings());
  if (listens_everywhere_) reporter_.tell_addresses(now());
  reporter_.tell(status, link, now());
}

void Car::report_applied(bool answer) {
  auto applied =
      applied_with(settings_, cameras_[settings_.camera].info(), live_.stepped_down_to());
  if (lacks_camera_)
    applied.note = fmt::format("the car has no camera after number {}", cameras_.count());
  applied.refused = refusal_;
  applied.settings.talk = radio_.talk();
  reporter_.tell(applied, answer);
}

void Car::report_outing() {
  outing_.number = recording_ ? recording_->store().number() : 0;
  outing_.date = clock_.date();
  reporter_.tell(outing_);
}

void Car::note_link(const std::vector<OutageLog::Change>& changes) {
  if (!recording_) return;
  for (const auto& change : changes)
    recording_->add_event(change.up ? Event::Kind::kLinkUp : Event::Kind::kLinkDown, change.at);
}

}  // namespace pitlink::car
