#include "pit/live/net/car_line.h"

#include "common/net/link.h"
#include "common/net/network_thread.h"
#include "common/sys/clock.h"
#include "common/sys/log.h"
#include "common/wifi/laptop_wifi.h"
#include "pit/desktop/stay_awake.h"
#include "pit/live/net/car_links.h"
#include "pit/live/net/discovery.h"
#include "pit/live/net/last_session.h"
#include "proto/link_messages.h"
#include "proto/outage_log.h"

namespace pitlink::pit {
namespace {

// Less than this is too short for the car to take for an outage.
constexpr Duration kNoticeablyLate = 100ms;
// A car's board can be busy too, but one that is silent for longer is as good as gone.
constexpr Duration kLongestLateCar = 600ms;
constexpr const char* kSilence = "the car is out of range or switched off";
// Longer than any outage on a track.
constexpr Duration kAwakeThroughOutage = 2min;

}  // namespace

using Phase = LineState::Phase;

const char* to_string(Phase phase) {
  constexpr std::array kNames{"searching", "up", "lost", "busy", "wrong_key", "incompatible"};
  return kNames.at(static_cast<std::size_t>(phase));
}

class CarLine::Loop {
 public:
  Loop(const LineOptions& options, const Address& car, const std::optional<Key>& key)
      : last_session_(LastSession::usual_folder(), car),
        self_{.session = random_id(),
              .name = options.name,
              .take_over = options.take_over,
              .replaces = last_session_.ended()},
        congestion_(options.congestion),
        tls_(key ? std::make_unique<TlsContext>(TlsContext::Role::kPit, *key) : nullptr),
        fingerprint_(key ? fingerprint(*key) : ""),
        links_(
            io_, tls_.get(), link_, self_, {static_cast<double>(options.fallback_kbit)},
            {std::bind_front(&Loop::attach, this), std::bind_front(&Loop::on_dial_failure, this)}),
        state_({.detail = "no answer yet from " + to_string(car), .since = now()}),
        awake_(options.has_screen ? StayAwake::Scope::kScreen : StayAwake::Scope::kComputer,
               "Connected to a car") {
    links_.add(car, {});
    for (const auto& address : options.also) links_.add(address, {});
    for (const auto& address : options.fallbacks) links_.add(address, {.metered = true});
  }

  void start(Listener& listener) {
    listener_ = &listener;
    asio::post(io_, [this] { tick(now()); });
    thread_.start();
  }

  void stop() {
    thread_.stop([this] {
      links_.close();
      link_.leave();
    });
    if (discovery_) end_without_hanging(std::move(discovery_));
  }

  void take_over() {
    asio::post(io_, [this] {
      self_.take_over = true;
      links_.pause(0us);
    });
  }

  void want(BitRate pictures) {
    asio::post(io_, [this, pictures] { links_.decisions().want(pictures); });
  }

  [[nodiscard]] LineState state() const { return state_.get(); }
  Channel& channel() { return link_; }

 private:
  void tick(Time due) {
    const auto next = now() + 10ms;
    timer_.expires_at(next);
    timer_.async_wait([this, next](asio::error_code) { tick(next); });
    if (now() - due > kNoticeablyLate && state().phase == Phase::kUp) note_lateness(due);
    // What came before `due` has been read by now. What came since may still wait in the socket.
    links_.tend(due);
    if (link_.stalled(due)) {
      if (state().phase == Phase::kUp) enter(Phase::kLost, kSilence);
    } else if (link_.greeted()) {
      enter(Phase::kUp, "");
    }
    if (due - links_reported_at_ >= 100ms) report_links(due);
    review_outages();
    if (state().phase == Phase::kUp) awake_until_ = due + kAwakeThroughOutage;
    awake_.want(due < awake_until_);
  }

  void note_lateness(Time from) {
    const auto length = now() - from;
    if (const auto before = state(); before.times_late == 0 || from - before.late_at > 1min)
      log_warning("this computer is busy, and held up the pit for {} ms", whole_ms(length));
    state_.with([&](LineState& state) {
      ++state.times_late;
      state.late_at = from + length;
      state.late_by = length;
    });
    listener_->on_late(from, length);
  }

  void report_links(Time due) {
    links_reported_at_ = due;
    const auto reports = links_.report();
    state_.with([&](LineState& state) { state.links = reports; });
    listener_->on_links(reports);
    if (!discovery_) return;
    // Two cars may share a key, so the name and the number must fit too.
    const auto known = state();
    for (const auto& found : discovery_->announcements()) {
      if (found.fingerprint == fingerprint_ && found.name == known.car_name &&
          found.number == known.car_number)
        learn(found.address.host);
    }
  }

  void learn(const std::string& host) {
    constexpr std::size_t kMostRemembered = 256;
    if (offered_hosts_.size() < kMostRemembered && offered_hosts_.insert(host).second)
      links_.learn(host);
  }

  void attach(const CarLinks::Attachment& attachment) {
    (void)attachment.connection->use_congestion_control(congestion_);
    wifi_.follow(attachment.connection->local().to_string());
    ++self_.dial;
    self_.terms = attachment.terms;
    answered_ = false;
    link_.attach(attachment.connection, self_, attachment.handshake, attachment.received);
  }

  void on_dial_failure(std::string why, bool wrong_key) {
    enter(wrong_key         ? Phase::kWrongKey
          : state().reached ? Phase::kLost
                            : Phase::kSearching,
          std::move(why));
  }

  void on_event(SessionEvent& event) {
    if (auto* message = std::get_if<Message>(&event)) {
      if (message->id != Id::kAddresses)
        return listener_->on_message(message->id, std::move(message->data));
      for (const auto& host : parse_addresses(as_text(message->data))) learn(host);
      return;
    }
    if (const auto* greeted = std::get_if<Greeted>(&event)) return on_greeted(*greeted);
    link_.detach();
    links_.end_standbys();
    awake_until_ = {};
    enter(Phase::kLost, "the car has shut down");
  }

  void on_greeted(const Greeted& greeted) {
    const auto& car = greeted.peer;
    answered_ = true;
    state_.with([&](LineState& state) {
      state.car_name = car.name;
      state.car_number = car.number;
      state.connections += car.refused.empty() ? 1 : 0;
    });
    if (car.refused == "busy") return wait_behind(car.holder);
    if (!car.refused.empty()) {
      return enter(Phase::kIncompatible,
                   car.protocol < kProtocolVersion
                       ? "the car runs an older release: update the car to " PITLINK_VERSION
                       : "the car runs a newer release than " PITLINK_VERSION ": update this pit");
    }
    self_.take_over = self_.waiting = false;
    if (!fingerprint_.empty() && !discovery_) discovery_ = std::make_unique<Discovery>(true);
    if (!greeted.resumed) {
      note_outages(outages_.end(now()));
      last_session_.note(self_.session);
      listener_->on_new_session(car);
    }
    enter(Phase::kUp, "");
  }

  void wait_behind(const std::string& holder) {
    enter(Phase::kBusy, holder.empty() ? "the car waits for the pit that was in control"
                                       : fmt::format("the pit \"{}\" is in control", holder));
    self_.waiting = true;
    awake_until_ = {};
  }

  void on_lost(Fault fault) {
    if (fault == Fault::kOutOfStep) {
      link_.reset();
      links_.end_standbys();
      self_.session = random_id();
    }
    if (fault == Fault::kRefused) return links_.wait_for_our_turn();
    // A standby that has just taken the session may have been dead already.
    if (answered_ || self_.terms.value_or(LinkTerms{}).capacity_kbit > 0) return;
    links_.pause(100ms);
    on_dial_failure(tls_ ? "the car hung up without a greeting"
                         : "the car hung up: it needs its key, not --insecure",
                    false);
  }

  void enter(Phase phase, std::string detail) {
    const auto before = state();
    if (before.phase == phase && before.detail == detail) return;
    // Silence alone is no proof yet.
    if (phase != Phase::kUp && detail != kSilence) {
      log_warning("no link: {}", detail);
      note_outages(outages_.end(now()));
    }
    state_.with([&](LineState& state) {
      if (state.phase != phase) state.since = now();
      state.phase = phase;
      state.detail = std::move(detail);
      state.reached = state.reached || phase == Phase::kUp;
    });
    if ((phase == Phase::kUp) != (before.phase == Phase::kUp))
      listener_->on_link(phase == Phase::kUp);
    review_outages();
  }

  void review_outages() {
    const auto changes = outages_.update(
        {.up = state().phase == Phase::kUp, .peer_lateness = link_.state().peer_lateness}, now());
    for (const auto& change : changes) {
      if (change.up) log_info("link up with \"{}\"", state().car_name);
      if (!change.up) log_warning("no link: {}", kSilence);
    }
    note_outages(changes);
  }

  void note_outages(const std::vector<OutageLog::Change>& changes) {
    for (const auto& change : changes) listener_->on_outage(change.up, change.at);
  }

  LastSession last_session_;
  Greeting self_;
  std::string congestion_;
  std::unique_ptr<TlsContext> tls_;
  NetworkThread thread_;
  asio::io_context& io_ = thread_.io();
  Link link_{io_, {std::bind_front(&Loop::on_event, this), std::bind_front(&Loop::on_lost, this)}};
  std::string fingerprint_;
  CarLinks links_;
  Time links_reported_at_;
  std::unique_ptr<Discovery> discovery_;
  std::set<std::string> offered_hosts_;
  asio::steady_timer timer_{io_};
  bool answered_ = false;
  Guarded<LineState> state_;
  OutageLog outages_{kLongestLateCar};
  LaptopWifi wifi_;
  StayAwake awake_;
  Time awake_until_;
  Listener* listener_ = nullptr;
};

CarLine::CarLine(const LineOptions& options, const Address& car, const std::optional<Key>& key)
    : loop_(std::make_unique<Loop>(options, car, key)) {}
CarLine::~CarLine() { loop_->stop(); }
void CarLine::start(Listener& listener) { loop_->start(listener); }
void CarLine::stop() { loop_->stop(); }
void CarLine::take_over() { loop_->take_over(); }
void CarLine::want(BitRate pictures) { loop_->want(pictures); }
LineState CarLine::state() const { return loop_->state(); }
Channel& CarLine::channel() { return loop_->channel(); }

}  // namespace pitlink::pit
