#include "pit/data/live_sensors.h"

#include <ranges>
#include <set>

#include "common/sys/log.h"
#include "pit/data/reading_cursor.h"
#include "pit/data/wanted_frames.h"
#include "pit/words/clock_text.h"

namespace pitlink::pit {
namespace {

constexpr Duration kTidyInterval = 50ms;
// A replay goes back half a minute, and its plots further.
constexpr Duration kValuesKept = 40s + kPlotSpan;
// Seldom enough to leave the driver understood.
constexpr Duration kBeepInterval = 1500ms;
constexpr std::size_t kMostFramesKept = 4096;

}  // namespace

LiveSensors::LiveSensors(Channel& channel, LiveRecording& recording, Feeds& feeds, DataSetup setup)
    : channel_(channel), recording_(recording), feeds_(feeds) {
  known_.with([](Known& known) { known.telemetry.race_against_record(); });
  configure(std::move(setup));
  thread_ = start_worker("sensors", std::bind_front(&LiveSensors::run, this));
}

void LiveSensors::configure(DataSetup setup) {
  feeds_.use(setup.catalogue);
  const auto present = recording_.outing_time(now());
  known_.with([&](Known& known) {
    known.telemetry.configure(std::move(setup));
    // A channel that was just added shows its value at once, however seldom it is sent.
    for (const auto& [key, reading] : known.newest_frames) {
      known.telemetry.add(reading, Arrival::kAhead, [&](const Breach& breach) {
        known.alarms.add(breach, Arrival::kAhead, present);
      });
    }
  });
}

void LiveSensors::run(const std::stop_token& stop) {
  while (!stop.stop_requested() || !messages_.empty()) {
    const bool idle = !receiver_.next() && !sounding_ && !owes_receipt_ && receipt_.empty();
    if (const auto message = messages_.pop(stop, idle ? 1s : kTidyInterval))
      take(message->first, message->second);
    // What the disk cannot take yet stays unconfirmed, so that the car holds it.
    for (auto packed = receiver_.next(); packed && recording_.add_readings(*packed);
         packed = receiver_.next()) {
      learn(*packed, Arrival::kInOrder);
      feeds_.add(*packed, recording_.latest_stamp());
      receiver_.pop();
      owes_receipt_ = true;
    }
    if (now() - tidied_at_ < kTidyInterval) continue;
    tidied_at_ = now();
    confirm();
    feeds_.follow_outing();
    recall_outing();
    tidy();
    ask_for_frames();
    review_alarms(false);
  }
  review_alarms(true);
}

void LiveSensors::take(Id id, ByteView message) {
  if (id != Id::kGreeting)
    return learn(id == Id::kSensorsNow ? message : receiver_.add(message), Arrival::kAhead);
  feeds_.start_session();
  receiver_ = {};
  receipt_.clear();
  wanted_frames_.clear();
  owes_receipt_ = recalled_ = false;
  known_.with([](Known& known) {
    auto setup = known.telemetry.setup();
    known = {};
    known.telemetry.race_against_record();
    known.telemetry.configure(std::move(setup));
  });
}

void LiveSensors::confirm() {
  // The car forgets what is confirmed, so that waits until it is on the disk.
  const auto syncs = recording_.state().reading_syncs;
  if (receipt_.empty() && owes_receipt_) {
    owes_receipt_ = false;
    receipt_ = receiver_.receipt();
    // One sync may be under way already.
    receipt_due_ = syncs.value_or(0) + 2;
  }
  if (!receipt_.empty() && (!syncs || *syncs >= receipt_due_) && channel_.state().up)
    channel_.send(Id::kSensorReceipt, std::exchange(receipt_, {}));
}

void LiveSensors::recall_outing() {
  const auto folder = recalled_ ? fs::path() : recording_.folder();
  if (folder.empty()) return;
  recalled_ = true;
  // A pit that was restarted goes on with the laps and the map that it had.
  const auto earlier = read_telemetry(folder, {});
  known_.with([&](Known& known) { known.telemetry.begin_with(earlier); });
}

void LiveSensors::learn(ByteView packed, Arrival arrival) {
  const auto latest = recording_.latest_stamp();
  const auto present = recording_.outing_time(now());
  known_.with([&](Known& known) {
    auto& state = known.state;
    const Telemetry::OnBreach on_breach = [&](const Breach& breach) {
      known.alarms.add(breach, arrival, present);
    };
    ReadingUnpacker readings(packed);
    while (const auto* reading = readings.next()) {
      if (reading->at > latest) continue;
      known.telemetry.add(*reading, arrival, on_breach);
      state.newest_at = std::max(state.newest_at.value_or(0us), reading->at);
      if (arrival == Arrival::kInOrder) {
        ++(reading->is_gps() ? state.sentences : state.frames);
        known.logged_to = std::max(known.logged_to, reading->at);
        if (!state.kept_from) state.kept_from = reading->at;
      }
      if (known.newest_frames.size() >= kMostFramesKept) known.newest_frames.clear();
      auto& newest =
          known
              .newest_frames[reading->is_gps() ? std::pair(reading->sentence.substr(0, 6), 0U)
                                               : std::pair(reading->bus, reading->frame.full_id())];
      if (reading->at >= newest.at) newest = *reading;
    }
    if (arrival == Arrival::kInOrder) known.watched.keep(packed, known.logged_to);
  });
}

void LiveSensors::tidy() {
  known_.with([&](Known& known) {
    auto& state = known.state;
    if (state.gaps < receiver_.gaps()) {
      log_warning("the sensors' log has a gap, which the car's recording will fill");
      feeds_.note_gap();
    }
    state.gaps = receiver_.gaps();
    const auto oldest = state.newest_at.value_or(0us) - kValuesKept;
    known.telemetry.forget_before(oldest);
    if (state.kept_from) state.kept_from = std::max(*state.kept_from, oldest);
  });
}

// Ahead of need, since a thin link is slow to carry the list.
void LiveSensors::ask_for_frames() {
  if (now() - wanted_at_ < 500ms || !channel_.state().up) return;
  wanted_at_ = now();
  auto wanted = known_.with([](const Known& known) {
    const auto& setup = known.telemetry.setup();
    auto channels = setup.layout.channels();
    std::ranges::copy(known.watched.asked_since(now() - 2s), std::back_inserter(channels));
    return frames_holding(channels, *setup.catalogue);
  });
  if (wanted != wanted_frames_ && channel_.send(Id::kWantedFrames, as_bytes(to_message(wanted))))
    wanted_frames_ = std::move(wanted);
}

std::vector<Course::Place> LiveSensors::recent_places() const {
  constexpr std::size_t kMostPlaces = 2000;
  constexpr double kMetresApart = 3;
  return known_.with([](const Known& known) {
    std::vector<Course::Place> places;
    for (const auto& place : std::views::reverse(known.telemetry.course().places())) {
      if (places.size() == kMostPlaces) break;
      if (places.empty() || std::abs(place.point - places.back().point) >= kMetresApart)
        places.push_back(place);
    }
    std::ranges::reverse(places);
    return places;
  });
}

void LiveSensors::review_alarms(bool closing) {
  const auto present = recording_.outing_time(now());
  // A car that is out of range may never be back, and the outing's files close with its session.
  const bool cut_off = closing || !channel_.state().up;
  const auto ended = known_.with([&](Known& known) {
    // On a bus that has fallen silent, the log does not move on.
    const bool caught_up = present && known.logged_to >= known.state.newest_at;
    auto complete =
        known.alarms.advance(present.value_or(Duration::max()), cut_off     ? Duration::max()
                                                                : caught_up ? *present
                                                                            : known.logged_to);
    sounding_ = known.alarms.sounding();
    auto alarms = known.alarms.present();
    for (const auto& [channel, value] : alarms) {
      if (!logged_alarms_.contains(channel)) log_warning("alarm: {} is {}", channel, value);
    }
    logged_alarms_ = std::move(alarms);
    return complete;
  });
  for (const auto& alarm : ended) {
    if (alarm.missed)
      log_warning("earlier, at {}: {} was {}", clock_text(alarm.at), alarm.channel, alarm.value);
    recording_.add_event({.kind = Event::Kind::kAlarm,
                          .at = alarm.at,
                          .length = alarm.length,
                          .channel = alarm.channel,
                          .value = alarm.value});
  }
}

void LiveSensors::hush() {
  known_.with([](Known& known) { known.alarms.hush(); });
}

void LiveSensors::mix_into(Block& block) {
  if (sounding_ && now() - beeped_at_ > kBeepInterval) {
    beeped_at_ = now();
    beep_.start(make_beep({2000, 0, 2000}, 80ms, 0.35));
  }
  beep_.mix_into(block);
}

void LiveSensors::note_link(LinkQuality quality, Time since) {
  const auto at = recording_.outing_time(since);
  const bool changed = at && known_.with([&](Known& known) {
    const auto before = known.telemetry.link_at(Duration::max());
    known.telemetry.note_link(*at, quality);
    return quality != before && known.state.sentences > 0;
  });
  if (changed && quality != LinkQuality::kNone)
    recording_.add_event(
        quality == LinkQuality::kWeak ? Event::Kind::kLinkWeak : Event::Kind::kLinkGood, since);
}

SensorState LiveSensors::state() const {
  return known_.with([](const Known& known) {
    auto state = known.state;
    state.log_behind = state.newest_at.value_or(0us) - known.logged_to;
    state.alarms = known.alarms.present();
    state.worst_first = known.alarms.worst_first();
    state.sounding = known.alarms.sounding();
    state.past_alarms = known.alarms.history();
    for (const auto& tile : known.telemetry.setup().layout.tiles) {
      if (!tile.label.empty()) state.labels.emplace(tile.channel, tile.label);
    }
    return state;
  });
}

Dashboard LiveSensors::dashboard() const { return present_dashboard(nullptr); }

Dashboard LiveSensors::dashboard_of(const std::vector<Tile>& tiles) const {
  return present_dashboard(&tiles);
}

std::shared_ptr<RecentHistory> LiveSensors::ask_for(const std::vector<Tile>& tiles,
                                                    WatchedChannels::Asker asker) {
  return known_.with(
      [&](Known& known) { return known.watched.ask_for(tiles, asker, known.telemetry, now()); });
}

void LiveSensors::take_up(RecentHistory& history) {
  known_.with([&](Known& known) {
    if (!known.watched.take_up(history, known.telemetry, now())) return;
    // A channel that is seldom sent shows its value at once.
    for (const auto& [key, reading] : known.newest_frames)
      known.telemetry.add(reading, Arrival::kAhead);
  });
}

Dashboard LiveSensors::present_dashboard(const std::vector<Tile>* tiles) const {
  const auto at = recording_.outing_time(now());
  return known_.with([&](const Known& known) {
    // Without the car's clock, all that is known is that the values are old.
    auto board = make_dashboard(known.telemetry,
                                tiles != nullptr ? *tiles : known.telemetry.setup().layout.tiles,
                                at.value_or(known.state.newest_at.value_or(0us) + 10s));
    const auto alarms = known.alarms.present();
    for (auto& gauge : board.gauges)
      gauge.alarm = gauge.alarm || alarms.contains(gauge.tile.channel);
    return board;
  });
}

Dashboard LiveSensors::dashboard_at(Duration at) const {
  return known_.with([&](const Known& known) { return make_dashboard(known.telemetry, at); });
}

std::map<std::string, double> LiveSensors::values() const {
  return known_.with([](const Known& known) {
    const auto& setup = known.telemetry.setup();
    std::set<const Signal*> chosen;
    for (const auto& tile : setup.layout.tiles) {
      const auto& signals = known.telemetry.signals_of(tile.channel);
      chosen.insert(signals.begin(), signals.end());
    }
    std::map<std::string, double> values;
    const auto note = [&](Duration, const Signal& signal, Value value) {
      if (setup.layout.tiles.empty() || chosen.contains(&signal))
        values[signal.name] = static_cast<double>(value);
    };
    Decoder decoder;
    for (const auto& [key, reading] : known.newest_frames)
      decoder.decode(*setup.catalogue, reading, note);
    for (const auto& [signal, value] : known.telemetry.newest_computed()) note({}, *signal, value);
    return values;
  });
}

}  // namespace pitlink::pit
