#include "pit/control/pit.h"

#include "common/sys/log.h"
#include "pit/live/store/pit_clock.h"
#include "proto/fields.h"
#include "proto/link_messages.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

constexpr Duration kAnswerToDateWithin = 2s;
constexpr Duration kLogCountsAsBehind = 1s;

LineOptions line_options_for(const Options& options, const Address& car) {
  auto line = options.line;
  line.has_screen = options.job == Options::Job::kWindow;
  if (car != options.car) {
    line.also.clear();
    line.fallbacks.clear();
  }
  return line;
}

}  // namespace

Pit::Pit(const Options& options, const Address& car, const std::optional<Key>& key,
         const Settings& settings, DataSetup data, Outputs outputs)
    : outputs_(std::move(outputs)),
      watches_(options.job != Options::Job::kFetch),
      line_(line_options_for(options, car), car, key),
      recording_(options.record, channel_),
      copier_(channel_, options.record, options.copy, options.copy_on_fallback),
      feeds_(options.feeds, !options.record.empty(), std::bind_front(&Pit::outing_to_feed, this)),
      sensors_(channel_, sensor_outlet_, std::move(data)),
      viewer_(channel_, std::bind_front(&Pit::on_picture, this, false)),
      inset_viewer_(channel_, std::bind_front(&Pit::on_picture, this, true)),
      radio_(options.laid_over(RadioDevices()),
             {options.speak, options.duplex, options.volume_percent.value_or(100)},
             VoiceFormat::of(settings), channel_,
             {[this](Time at, Sound sound) { recording_.add_sound(Track::kPit, at, sound); },
              std::bind_front(&Pit::on_voice, this),
              [this](Block& block) {
                sensors_.mix_into(block);
                if (outputs_.mix_into_speaker) outputs_.mix_into_speaker(block);
              }}) {
  set(settings);
  for (const int outing : options.fetch) fetch(outing);
  line_.start(*this);
}

Pit::~Pit() { line_.stop(); }

void Pit::set(const Settings& settings) {
  line_.want({static_cast<double>(settings.bitrate_kbit)});
  radio_.set_format(VoiceFormat::of(settings));
  if (auto* audience = audience_.load()) audience->follow(settings);
  const bool stopped = known_.with([&](Known& known) {
    if (known.in_session && settings != known.asked)
      channel_.send(Id::kSettings, as_bytes(to_message(settings)));
    return std::exchange(known.asked, settings).running && !settings.running;
  });
  if (stopped) copier_.schedule().expect_segment();
}

void Pit::set_layout(int version, DataSetup setup, LayoutOffer offer) {
  known_.with([&](Known& known) {
    known.layout_car = offer.car;
    known.layout_version = version;
  });
  sensors_.configure(std::move(setup));
  layouts_.with([&](LayoutExchange& exchange) { exchange.set(std::move(offer)); });
}

int Pit::layout_version() const {
  return known_.with([](const Known& known) {
    return known.layout_car == known.car_name ? known.layout_version : 0;
  });
}

std::shared_ptr<const StoredLayout> Pit::cars_layout() const {
  return layouts_.with(std::mem_fn(&LayoutExchange::taken));
}

void Pit::record_layout() {
  if (const auto agreed = layouts_.with(std::mem_fn(&LayoutExchange::agreed)); agreed.layout)
    recording_.set_layout(agreed);
}

std::optional<Duration> Pit::mark() {
  const auto moment = now();
  const auto at = recording_.outing_time(moment);
  if (!at) return std::nullopt;
  recording_.add_event(Event::Kind::kMark, moment);
  send({Command::Action::kMark, whole_ms(*at)});
  return at;
}

void Pit::play_to(Audience* audience) {
  audience_needs_key_ = true;
  audience_ = audience;
}

void Pit::close_segment() {
  send({Command::Action::kCloseSegment});
  copier_.schedule().expect_segment();
}

void Pit::on_new_session(const Greeting& car) {
  recording_.end_session();
  sensors_.start_session();
  layouts_.with([&](LayoutExchange& exchange) { exchange.start_session(car.name); });
  radio_.forget_calls();
  coverage_.set({});
  known_.with([&](Known& known) {
    if (known.in_session)
      log_info("the car has started a new session; applying the settings again");
    known.in_session = true;
    known.car_name = car.name;
    known.outing_id.reset();
    known.dating = {};
    known.readings_missed_at.reset();
    known.applied.reset();
    known.status.reset();
    known.has_sensor_log = false;
    known.sensor_gaps = 0;
    known.cameras.clear();
    known.warnings.clear();
    channel_.send(Id::kSettings, as_bytes(to_message(known.asked)));
  });
}

void Pit::on_late(Time from, Duration length) {
  if (const auto at = recording_.outing_time(from))
    recording_.add_event({.kind = Event::Kind::kPitLate, .at = *at, .length = length});
}

void Pit::on_links(const std::vector<LinkReport>& links) {
  layouts_.with([](LayoutExchange& exchange) { exchange.tend(now()); });
  record_layout();
  if (const auto at = recording_.outing_time(now()))
    coverage_.with([&](LinkCoverage& coverage) { coverage.note(links, *at); });
}

void Pit::on_link(bool up) { radio_.note_link(up); }

void Pit::on_outage(bool over, Time at) {
  sensors_.note_link(over ? LinkQuality::kWeak : LinkQuality::kNone, at);
  recording_.add_event(over ? Event::Kind::kLinkUp : Event::Kind::kLinkDown, at);
}

void Pit::on_message(Id id, Bytes message) {
  switch (id) {
    case Id::kVideo:
    case Id::kImage: viewer_.receive(std::move(message)); break;
    case Id::kInset: inset_viewer_.receive(std::move(message)); break;
    case Id::kCameraControls:
      known_.with([&](Known& known) { known.cameras = parse_camera_controls(as_text(message)); });
      break;
    case Id::kSensorLog:
    case Id::kSensorBacklog: on_sensor_log(id, std::move(message)); break;
    case Id::kThinReadings:
    case Id::kSensorsNow: sensors_.receive(Id::kSensorsNow, std::move(message)); break;
    case Id::kWarnings:
      known_.with([&](Known& known) { known.warnings = parse_warnings(as_text(message)); });
      break;
    case Id::kLayoutNotice:
    case Id::kLayoutRequest:
    case Id::kLayoutPiece:
      layouts_.with([&](LayoutExchange& exchange) { exchange.receive(id, message, now()); });
      record_layout();
      break;
    case Id::kVoice: radio_.receive_voice(message); break;
    case Id::kRadioCheck: radio_.receive_check(message); break;
    case Id::kCopyReply: copier_.add_reply(std::move(message)); break;
    case Id::kApplied: on_applied(parse_applied(as_text(message))); break;
    case Id::kOuting:
      if (const auto outing = parse_outing_notice(as_text(message))) on_outing(*outing);
      break;
    case Id::kStatus:
    case Id::kStatusChange:
      status_text_ = id == Id::kStatus ? std::string(as_text(message))
                                       : with_json_change(status_text_, as_text(message));
      on_status(parse_status(status_text_));
      break;
    default: break;
  }
}

void Pit::on_applied(Applied applied) {
  known_.with([&](Known& known) {
    const auto before = known.applied.value_or(Applied{});
    if (!applied.refused.empty() && applied.refused != before.refused)
      log_warning("the car refused the settings: {}", applied.refused);
    if (!applied.note.empty() && applied.note != before.note) log_info("{}", applied.note);
    known.applied = std::move(applied);
  });
}

void Pit::on_status(Status status) {
  radio_.note_status(status);
  // The capacity is measured only while pictures flow.
  const bool measured = known_.with([](const Known& known) { return known.asked.running; });
  const bool weak = (measured && status.capacity_kbit < kWeakOnMapKbit) || channel_.state().thin ||
                    status.wifi_dbm.value_or(0) < kWeakSignalDbm;
  sensors_.note_link(weak ? LinkQuality::kWeak : LinkQuality::kGood);
  known_.with([&](Known& known) {
    const auto before = parts_of(known.status.value_or(Status{}));
    for (const auto& part : parts_of(status)) {
      if (part.second.state == Health::State::kFailed && std::ranges::count(before, part) == 0)
        log_warning("in the car: {}: {}", part.first, part.second.detail);
    }
    known.status = std::move(status);
  });
  exchange_dates();
  if (watches_) tell_copier_what_came_live();
}

void Pit::on_sensor_log(Id id, Bytes message) {
  const bool first =
      known_.with([](Known& known) { return !std::exchange(known.has_sensor_log, true); });
  FieldReader chunk(message);
  const auto number = chunk.get<std::uint64_t>();
  const auto still_held = chunk.get<std::uint32_t>();
  // The car has dropped the start of its log, or has given it to another pit.
  if (first && number > still_held) {
    if (watches_) copier_.schedule().note_missed_readings();
    known_.with([](Known& known) { known.readings_missed_at = now(); });
    sensors_.note_missed_readings(false);
  }
  sensors_.receive(id, std::move(message));
}

void Pit::tell_copier_what_came_live() {
  // Readings that the pit's own disk refused are missing too.
  const int gaps = sensors_.state().gaps + static_cast<int>(recording_.state().dropped_readings);
  const int gaps_before =
      known_.with([&](Known& known) { return std::exchange(known.sensor_gaps, gaps); });
  if (gaps > gaps_before) copier_.schedule().note_missed_readings();
  const auto moment = now();
  const auto missed_at = known_.with([&](Known& known) {
    if (gaps > gaps_before) known.readings_missed_at = moment;
    return known.readings_missed_at;
  });
  // By then the copy knows what it lacks.
  if (missed_at && moment - *missed_at > 1s && copier_.state().holes.none()) {
    known_.with([](Known& known) { known.readings_missed_at.reset(); });
    sensors_.note_missed_readings(true);
  }
  const auto at = recording_.outing_time(moment);
  if (auto folder = recording_.folder(); at && !folder.empty())
    copier_.schedule().follow_live({std::move(folder), moment - *at});
}

std::optional<FeedOuting> Pit::outing_to_feed() const {
  const auto at = recording_.outing_time(now());
  const auto [car_name, id, date, offered_at] = known_.with([](const Known& known) {
    return std::tuple(known.car_name, known.outing_id, known.dating.date, known.dating.offered_at);
  });
  // The car's own date counts only once it has had the time to take the pit's.
  const bool date_is_due = date.source == OutingDate::Source::kCar &&
                           now() - offered_at.value_or(now()) < kAnswerToDateWithin;
  auto folder = recording_.folder();
  const bool folder_is_due =
      folder.empty() && recording_.state().health.state == Health::State::kStarting;
  if (!at || !id || folder_is_due || date_is_due) return std::nullopt;
  return FeedOuting{*id, car_name, date.started, std::move(folder)};
}

void Pit::exchange_dates() {
  const auto at = recording_.outing_time(now());
  if (!at || !channel_.state().up) return;
  const auto offer = date_for_car(*at);
  const bool is_news = known_.with([&](Known& known) {
    if (known.dating.date.source == OutingDate::Source::kGps &&
        !std::exchange(known.dating.has_learnt, true))
      learn_present_date(known.dating.date.started + *at, OutingDate::Source::kGps);
    known.dating.offered_at = known.dating.offered_at.value_or(now());
    return note_change(known.dating.offered, offer.value);
  });
  if (is_news) send(offer);
}

void Pit::on_outing(const OutingNotice& outing) {
  const auto [car_name, id] = known_.with([&](Known& known) {
    known.outing_id = known.outing_id.value_or(outing.id);
    return std::pair(known.car_name, known.outing_id);
  });
  // A car has one outing until it restarts, which ends the session.
  if (id != outing.id) return;
  known_.with([&](Known& known) { known.dating.date = outing.date; });
  recording_.follow(car_name, outing);
  exchange_dates();
  copier_.schedule().follow({car_name, outing.number, outing.id});
}

void Pit::on_picture(bool inset, const Picture& picture, const CodedPicture& coded) {
  if (outputs_.show) outputs_.show({picture, inset});
  if (auto* audience = audience_.load(); audience != nullptr && !inset) {
    if (coded.key) audience_needs_key_ = false;
    if (audience_needs_key_) {
      send({Command::Action::kKeyFrame, coded.sequence, coded.camera});
    } else {
      audience->add_picture(picture, coded);
    }
  }
  const double fps =
      known_.with([](const Known& known) { return known.applied ? known.applied->camera_fps : 0; });
  if (recording_.add_picture(coded, fps >= kMinFps && !inset ? fps : Settings().fps))
    send({Command::Action::kKeyFrame, coded.sequence, coded.camera});
}

void Pit::on_voice(ByteView message, Time at, Sound sound) {
  recording_.add_sound(Track::kDriver, at, sound);
  if (auto* audience = audience_.load()) audience->add_voice(message, at, sound);
}

std::vector<CoverageMap> Pit::coverage() {
  const auto known = coverage_.get();
  return known.has_several_links()
             ? known.maps(sensors_.with(std::mem_fn(&LiveSensors::recent_places)))
             : std::vector<CoverageMap>();
}

PitState Pit::state() const {
  const auto known = known_.get();
  PitState state{.line = line_.state(),
                 .round_trip = channel_.state().round_trip,
                 .thin = channel_.state().thin,
                 .asked = known.asked,
                 .applied = known.applied,
                 .car = known.status,
                 .cameras = known.cameras,
                 .radio = radio_.state(),

                 .recording = recording_.state(),
                 .folder = recording_.folder(),
                 .copy = copier_.state()};
  state.pictures = viewer_.state(state.period());
  state.inset = inset_viewer_.state(state.period());
  if (auto* audience = audience_.load()) state.audience = audience->state();
  if (const auto offset = channel_.state().peer_clock_offset) {
    for (const auto& warning : known.warnings)
      state.warnings.push_back({warning.at - *offset, warning.text});
  }
  state.sensors = sensors_.state();
  state.feeds = feeds_.state();
  // Readings that an outage held up come from the car's memory, without the copier.
  if (state.copy.holes.none() && state.sensors.log_behind > kLogCountsAsBehind)
    state.copy.holes.phase = HoleState::Phase::kFilling;
  state.at = now();
  state.outing_time = recording_.outing_time(state.at);
  state.call = radio_.call_fate();
  return state;
}

}  // namespace pitlink::pit
