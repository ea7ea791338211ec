#include "pit/live/sensors/live_sensors.h"

#include <ranges>
#include <set>

#include "common/sys/log.h"
#include "common/telemetry/channels/alarm_sight.h"
#include "common/telemetry/channels/wanted_frames.h"
#include "common/words/clock_text.h"

namespace pitlink::pit {
namespace {

// A replay goes back half a minute, and its plots further.
constexpr Duration kValuesKept = 40s + kPlotSpan;
constexpr std::size_t kMostFramesKept = 4096;
// After an outage, new values have come by then.
constexpr Duration kLinkSteadyAfter = 2s;

}  // namespace

LiveSensors::LiveSensors(Channel& channel, SensorOutlet& outlet)
    : channel_(channel), outlet_(outlet) {
  known_.telemetry.race_against_record();
}

void LiveSensors::configure(DataSetup setup, Time now) {
  outlet_.use(setup.catalogue);
  const bool has_new_channels = setup.catalogue != known_.telemetry.setup().catalogue;
  known_.telemetry.configure(std::move(setup));
  if (has_new_channels) restart_sums();
  const auto present = outlet_.outing_time(now);
  // A channel that was just added shows its value at once, however seldom it is sent.
  for (const auto& [key, reading] : known_.newest_frames) {
    known_.telemetry.add(reading, Arrival::kAhead,
                         [&](const Breach& breach) { take(breach, Arrival::kAhead, present); });
  }
}

void LiveSensors::take(const Breach& breach, Arrival arrival, std::optional<Duration> present) {
  known_.alarms.add(breach, arrival, present);
  known_.warnings.add(breach, arrival, present);
}

void LiveSensors::restart_sums() {
  ++recounts_;
  known_.owes_recount =
      known_.telemetry.setup().catalogue->math()->accumulates() && outlet_.records();
  if (known_.owes_recount) {
    known_.telemetry.withhold_sums();
  } else if (known_.lacks_start || known_.state.kept_from) {
    known_.telemetry.start_sums_late();
  }
}

void LiveSensors::note_missed_readings(bool recorded) {
  known_.lacks_start = !recorded;
  restart_sums();
}

bool LiveSensors::take_up(Recount& recount) {
  if (!known_.watched.replay(recount.reached(), std::bind_front(&Recount::add, &recount)))
    return false;
  known_.telemetry.take_sums(recount.telemetry());
  known_.owes_recount = false;
  return true;
}

void LiveSensors::start_session() {
  outlet_.start_session();
  receiver_ = {};
  receipt_.clear();
  wanted_frames_.clear();
  owes_receipt_ = false;
  auto setup = known_.telemetry.setup();
  known_ = {};
  known_.telemetry.race_against_record();
  known_.telemetry.configure(std::move(setup));
  restart_sums();
}

void LiveSensors::receive(Id id, ByteView message, Time now) {
  learn(id == Id::kSensorsNow ? message : receiver_.add(message), Arrival::kAhead, now);
}

bool LiveSensors::log_next(Time now) {
  const auto packed = receiver_.next();
  // What the disk cannot take yet stays unconfirmed, so that the car holds it.
  if (!packed || !outlet_.add_readings(*packed)) return false;
  learn(*packed, Arrival::kInOrder, now);
  receiver_.pop();
  owes_receipt_ = true;
  return true;
}

bool LiveSensors::idle() const {
  return !receiver_.next() && !known_.alarms.sounding() && !owes_receipt_ && receipt_.empty();
}

void LiveSensors::tend(Time now) {
  confirm();
  outlet_.follow_outing();
  tidy();
  if (known_.owes_recount && !outlet_.records()) restart_sums();
  ask_for_frames(now);
  review_alarms(false, now);
}

void LiveSensors::confirm() {
  // The car forgets what is confirmed, so that waits until it is on the disk.
  const auto syncs = outlet_.reading_syncs();
  if (receipt_.empty() && owes_receipt_) {
    owes_receipt_ = false;
    receipt_ = receiver_.receipt();
    // One sync may be under way already.
    receipt_due_ = syncs.value_or(0) + 2;
  }
  if (!receipt_.empty() && (!syncs || *syncs >= receipt_due_) && channel_.state().up)
    channel_.send(Id::kSensorReceipt, std::exchange(receipt_, {}));
}

void LiveSensors::learn(ByteView packed, Arrival arrival, Time now) {
  const auto latest = outlet_.latest_stamp();
  const auto present = outlet_.outing_time(now);
  auto& state = known_.state;
  auto& frames = known_.newest_frames;
  const Telemetry::OnBreach on_breach = [&](const Breach& breach) {
    take(breach, arrival, present);
  };
  ReadingUnpacker readings(packed);
  while (const auto* reading = readings.next()) {
    if (reading->at > latest) continue;
    known_.telemetry.add(*reading, arrival, on_breach);
    state.newest_at = std::max(state.newest_at.value_or(0us), reading->at);
    if (arrival == Arrival::kInOrder) {
      ++(reading->is_gps() ? state.sentences : state.frames);
      known_.logged_from = std::min(known_.logged_from, reading->at);
      known_.logged_to = std::max(known_.logged_to, reading->at);
      if (!state.kept_from) state.kept_from = reading->at;
    }
    if (frames.size() >= kMostFramesKept) frames.clear();
    auto& newest = frames[reading->is_gps() ? std::pair(reading->sentence.substr(0, 6), 0U)
                                            : std::pair(reading->bus, reading->frame.full_id())];
    if (reading->at >= newest.at) newest = *reading;
  }
  if (arrival == Arrival::kInOrder) known_.watched.keep(packed, known_.logged_to);
}

void LiveSensors::tidy() {
  auto& state = known_.state;
  if (state.gaps < receiver_.gaps()) {
    log_warning("the sensors' log has a gap, which the car's recording will fill");
    outlet_.note_gap();
  }
  state.gaps = receiver_.gaps();
  const auto oldest = state.newest_at.value_or(0us) - kValuesKept;
  known_.telemetry.forget_before(oldest);
  if (state.kept_from) state.kept_from = std::max(*state.kept_from, oldest);
}

// Ahead of need, since a thin link is slow to carry the list.
void LiveSensors::ask_for_frames(Time now) {
  if (now - wanted_at_ < 500ms || !channel_.state().up) return;
  wanted_at_ = now;
  const auto& setup = known_.telemetry.setup();
  auto channels = setup.layout.channels();
  std::ranges::copy(known_.watched.asked_since(now - 2s), std::back_inserter(channels));
  auto wanted = frames_holding(channels, *setup.catalogue);
  if (wanted != wanted_frames_ && channel_.send(Id::kWantedFrames, as_bytes(to_message(wanted))))
    wanted_frames_ = std::move(wanted);
}

std::vector<Course::Place> LiveSensors::recent_places() const {
  constexpr std::size_t kMostPlaces = 2000;
  constexpr double kMetresApart = 3;
  std::vector<Course::Place> places;
  for (const auto& place : std::views::reverse(known_.telemetry.course().places())) {
    if (places.size() == kMostPlaces) break;
    if (places.empty() || std::abs(place.point - places.back().point) >= kMetresApart)
      places.push_back(place);
  }
  std::ranges::reverse(places);
  return places;
}

void LiveSensors::watch_limits(std::optional<Duration> present, Time now) {
  auto& up_since = known_.link_up_since;
  const bool up = channel_.state().up;
  up_since = up ? std::optional(up_since.value_or(now)) : std::nullopt;
  const auto listened = now - up_since.value_or(now);
  const auto seen_to = listened > kLinkSteadyAfter ? present : std::nullopt;
  const auto hold = [&](Alarms& alarms, Level level) {
    alarms.hold(
        [&](const std::string& channel) {
          return is_still_past(known_.telemetry, channel, level, seen_to.value_or(0us));
        },
        !up);
  };
  hold(known_.alarms, Level::kAlarm);
  hold(known_.warnings, Level::kWarning);
  (void)known_.warnings.advance(present.value_or(Duration::max()), Duration::max());
  auto blind = blind_limits(known_.telemetry, seen_to, listened);
  for (const auto& [channel, why] : blind) {
    if (!known_.state.blind.contains(channel))
      log_warning("the alarm of {} cannot see: {}", channel, why);
  }
  known_.state.blind = std::move(blind);
}

void LiveSensors::review_alarms(bool closing, Time now) {
  const auto present = outlet_.outing_time(now);
  watch_limits(present, now);
  auto complete_to = known_.logged_to;
  // On a bus that has fallen silent, the log does not move on.
  if (present && known_.logged_to >= known_.state.newest_at) complete_to = *present;
  // A car that is out of range may never be back, and the outing's files close with its session.
  if (closing || !channel_.state().up) complete_to = Duration::max();
  const auto ended = known_.alarms.advance(present.value_or(Duration::max()), complete_to);

  auto alarms = known_.alarms.present();
  for (const auto& [channel, value] : alarms) {
    if (!logged_alarms_.contains(channel)) log_warning("alarm: {} is {}", channel, value);
  }
  logged_alarms_ = std::move(alarms);
  for (const auto& alarm : ended) {
    if (alarm.missed)
      log_warning("earlier, at {}: {} was {}", clock_text(alarm.at), alarm.channel, alarm.value);
    outlet_.add_event({.kind = Event::Kind::kAlarm,
                       .at = alarm.at,
                       .length = alarm.length,
                       .channel = alarm.channel,
                       .value = alarm.value});
  }
}

void LiveSensors::note_link(LinkQuality quality, Duration at) {
  const auto before = known_.telemetry.link_at(Duration::max());
  known_.telemetry.note_link(at, quality);
  if (quality == before || known_.state.sentences == 0 || quality == LinkQuality::kNone) return;
  outlet_.add_event(
      {quality == LinkQuality::kWeak ? Event::Kind::kLinkWeak : Event::Kind::kLinkGood, at});
}

SensorState LiveSensors::state() const {
  auto state = known_.state;
  state.log_behind = state.newest_at.value_or(0us) - known_.logged_to;
  state.alarms = known_.alarms.present();
  state.warnings = known_.warnings.present();
  std::erase_if(state.warnings,
                [&](const auto& warning) { return state.alarms.contains(warning.first); });
  state.worst_first = known_.alarms.worst_first();
  state.sounding = known_.alarms.sounding();
  state.past_alarms = known_.alarms.history();
  for (const auto& tile : known_.telemetry.setup().layout.tiles) {
    if (!tile.label.empty()) state.labels.emplace(tile.channel, tile.label);
  }
  return state;
}

std::shared_ptr<RecentHistory> LiveSensors::ask_for(const std::vector<Tile>& tiles,
                                                    WatchedChannels::Asker asker, Time now) {
  return known_.watched.ask_for(tiles, asker, known_.telemetry, now);
}

void LiveSensors::take_up(RecentHistory& history, Time now) {
  if (!known_.watched.take_up(history, known_.telemetry, now)) return;
  // A channel that is seldom sent shows its value at once.
  for (const auto& [key, reading] : known_.newest_frames)
    known_.telemetry.add(reading, Arrival::kAhead);
}

Dashboard LiveSensors::dashboard(const std::vector<Tile>& tiles, Time now) const {
  // Without the car's clock, all that is known is that the values are old.
  const auto at = outlet_.outing_time(now).value_or(known_.state.newest_at.value_or(0us) + 10s);
  auto board = make_dashboard(known_.telemetry, tiles, at);
  const auto alarms = known_.alarms.present();
  for (auto& gauge : board.gauges) gauge.alarm = gauge.alarm || alarms.contains(gauge.tile.channel);
  return board;
}

SensorFigures LiveSensors::figures(Time now) const {
  const auto& setup = known_.telemetry.setup();
  std::set<const Signal*> chosen;
  for (const auto& tile : setup.layout.tiles) {
    const auto& signals = known_.telemetry.signals_of(tile.channel);
    chosen.insert(signals.begin(), signals.end());
  }
  std::map<std::string, double> values;
  const auto note = [&](Duration, const Signal& signal, Value value) {
    if (setup.layout.tiles.empty() || chosen.contains(&signal))
      values[signal.name] = static_cast<double>(value);
  };
  Decoder decoder;
  for (const auto& [key, reading] : known_.newest_frames)
    decoder.decode(*setup.catalogue, reading, note);
  for (const auto& [signal, value] : known_.telemetry.newest_computed()) note({}, *signal, value);
  auto board = dashboard(setup.layout.tiles, now);
  SensorFigures figures{std::move(board.laps), std::move(values)};
  for (const auto& gauge : board.gauges) {
    if (gauge.shortfall.any()) figures.shortfalls[gauge.tile.channel] = gauge.shortfall.text();
  }
  return figures;
}

}  // namespace pitlink::pit
