#include "pit/net/car_line.h"

#include "common/net/link.h"
#include "common/net/network_thread.h"
#include "common/sys/clock.h"
#include "common/sys/log.h"
#include "pit/net/dialer.h"

namespace pitlink::pit {

using Phase = LineState::Phase;

const char* to_string(Phase phase) {
  constexpr std::array kNames{"searching", "up", "lost", "busy", "wrong_key", "incompatible"};
  return kNames.at(static_cast<std::size_t>(phase));
}

class CarLine::Loop {
 public:
  Loop(const Options& options, const Address& car, const std::optional<Key>& key)
      : self_{.session = random_id(), .name = options.name, .take_over = options.take_over},
        congestion_(options.congestion),
        tls_(key ? std::make_unique<TlsContext>(TlsContext::Role::kPit, *key) : nullptr),
        dialer_(
            io_, car, tls_.get(),
            {std::bind_front(&Loop::on_open, this), std::bind_front(&Loop::on_dial_failure, this)}),
        state_({.detail = "no answer yet from " + to_string(car), .since = now()}) {}

  void start(Listener& listener) {
    listener_ = &listener;
    asio::post(io_, [this] { tick(); });
    thread_.start();
  }

  void stop() {
    thread_.stop([this] {
      dialer_.hang_up();
      link_.leave();
    });
  }

  void take_over() {
    asio::post(io_, [this] {
      self_.take_over = true;
      dialer_.pause(0us);
    });
  }

  [[nodiscard]] LineState state() const { return state_.get(); }
  Channel& channel() { return link_; }

 private:
  void tick() {
    timer_.expires_after(10ms);
    timer_.async_wait([this](asio::error_code) { tick(); });
    if (link_.stalled()) {
      if (state().phase == Phase::kUp)
        enter(Phase::kLost, "the car is out of range or switched off");
      dialer_.keep_dialling();
    } else {
      dialer_.hang_up();
      if (link_.greeted()) enter(Phase::kUp, "");
    }
  }

  void on_open(std::shared_ptr<Connection> connection, Duration handshake) {
    // The old connection has come back in the meantime.
    if (!link_.stalled()) return connection->abort();
    (void)connection->use_congestion_control(congestion_);
    ++self_.dial;
    answered_ = false;
    link_.attach(std::move(connection), self_, handshake);
  }

  void on_dial_failure(std::string why, bool wrong_key) {
    enter(wrong_key         ? Phase::kWrongKey
          : state().reached ? Phase::kLost
                            : Phase::kSearching,
          std::move(why));
  }

  void on_event(SessionEvent& event) {
    if (auto* message = std::get_if<Message>(&event))
      return listener_->on_message(message->id, std::move(message->data));
    if (const auto* greeted = std::get_if<Greeted>(&event)) return on_greeted(*greeted);
    link_.detach();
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
    if (car.refused == "busy")
      return enter(Phase::kBusy, fmt::format("the pit \"{}\" is in control", car.holder));
    if (!car.refused.empty()) {
      return enter(Phase::kIncompatible,
                   fmt::format("the car speaks protocol {} and this pit {}: update the older one",
                               car.protocol, kProtocolVersion));
    }
    self_.take_over = false;
    if (!greeted.resumed) listener_->on_new_session(car);
    enter(Phase::kUp, "");
  }

  void on_lost(Fault fault) {
    if (fault == Fault::kOutOfStep) {
      link_.reset();
      self_.session = random_id();
    }
    if (fault == Fault::kRefused) return dialer_.pause(400ms);
    if (answered_) return;
    dialer_.pause(100ms);
    on_dial_failure(tls_ ? "the car hung up without a greeting"
                         : "the car hung up: it needs its key, not --insecure",
                    false);
  }

  void enter(Phase phase, std::string detail) {
    const auto before = state();
    if (before.phase == phase && before.detail == detail) return;
    if (phase == Phase::kUp) {
      log_info("link up with \"{}\"", before.car_name);
    } else {
      log_warning("no link: {}", detail);
    }
    state_.with([&](LineState& state) {
      if (state.phase != phase) state.since = now();
      state.phase = phase;
      state.detail = std::move(detail);
      state.reached = state.reached || phase == Phase::kUp;
    });
    if ((phase == Phase::kUp) != (before.phase == Phase::kUp))
      listener_->on_link(phase == Phase::kUp);
  }

  Greeting self_;
  std::string congestion_;
  std::unique_ptr<TlsContext> tls_;
  NetworkThread thread_;
  asio::io_context& io_ = thread_.io();
  Link link_{io_, {std::bind_front(&Loop::on_event, this), std::bind_front(&Loop::on_lost, this)}};
  Dialer dialer_;
  asio::steady_timer timer_{io_};
  bool answered_ = false;
  Guarded<LineState> state_;
  Listener* listener_ = nullptr;
};

CarLine::CarLine(const Options& options, const Address& car, const std::optional<Key>& key)
    : loop_(std::make_unique<Loop>(options, car, key)) {}
CarLine::~CarLine() { loop_->stop(); }
void CarLine::start(Listener& listener) { loop_->start(listener); }
void CarLine::stop() { loop_->stop(); }
void CarLine::take_over() { loop_->take_over(); }
LineState CarLine::state() const { return loop_->state(); }
Channel& CarLine::channel() { return loop_->channel(); }

}  // namespace pitlink::pit
