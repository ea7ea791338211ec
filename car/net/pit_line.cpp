#include "car/net/pit_line.h"

#include "car/net/gate.h"
#include "car/net/standbys.h"
#include "common/net/link.h"
#include "common/net/network_thread.h"
#include "common/sys/clock.h"
#include "common/sys/log.h"
#include "proto/controlling_pit.h"

namespace pitlink::car {

class PitLine::Loop {
 public:
  explicit Loop(const Config& config)
      : self_{.name = config.name, .number = config.number},
        congestion_(config.congestion),
        tls_(config.insecure ? nullptr
                             : std::make_unique<TlsContext>(TlsContext::Role::kCar,
                                                            read_or_make_key(config.key_file))),
        gate_(io_, config.listen, tls_.get(), std::bind_front(&Loop::on_arrival, this)) {
    if (config.insecure)
      log_warning("running without a key: anyone in range can watch, listen and speak");
  }

  void start(Listener& listener) {
    listener_ = &listener;
    thread_.start();
  }

  void stop() {
    thread_.stop([this] {
      gate_.close();
      standbys_.clear();
      link_.leave();
    });
  }

  Channel& channel() { return link_; }

 private:
  void on_arrival(const Gate::Arrival& pit) {
    if (pit.greeting.standby) {
      if (controlling_pit_.is_holder(pit.greeting)) return standbys_.add(pit);
      return pit.connection->abort();
    }
    const auto admission = controlling_pit_.admit(pit.greeting, link_.state().heard_at, now());
    switch (admission) {
      case ControllingPit::Admission::kLate: return pit.connection->abort();
      case ControllingPit::Admission::kBusy: return refuse(*pit.connection, "busy");
      case ControllingPit::Admission::kWrongProtocol: return refuse(*pit.connection, "protocol");
      case ControllingPit::Admission::kNewSession:
        link_.reset();
        standbys_.clear();
        self_.session = random_id();
        log_info("pit \"{}\" at {} is in control", pit.greeting.name,
                 pit.connection->peer().to_string());
        listener_->on_pit_arrived();
        tick();
        break;
      case ControllingPit::Admission::kResume: break;
    }
    if (!pit.connection->use_congestion_control(congestion_)) {
      log_warning("the kernel does not allow {} (see net.ipv4.tcp_allowed_congestion_control)",
                  std::exchange(congestion_, "auto"));
    }
    local_address_ = pit.connection->local().to_string();
    link_.attach(pit.connection, self_, pit.handshake, pit.received);
  }

  void refuse(Connection& connection, const char* why) {
    auto refusal = self_;
    refusal.refused = why;
    refusal.holder = controlling_pit_.holder_name();
    Bytes bytes;
    append_greeting(bytes, refusal);
    connection.write(bytes);
    connection.close();
  }

  void on_event(SessionEvent& event) {
    if (const auto* message = std::get_if<Message>(&event))
      listener_->on_message(message->id, message->data);
    if (std::holds_alternative<Farewell>(event)) dismiss("has left");
  }

  void on_lost(Fault fault) {
    if (fault == Fault::kOutOfStep) return dismiss("broke the protocol");
    note_closed();
  }

  /// A pit that moves to another link closes only one of its connections.
  void note_closed() {
    if (!link_.attached() && standbys_.empty()) controlling_pit_.connection_closed(now());
  }

  void dismiss(const char* why) {
    log_info("pit \"{}\" {}", controlling_pit_.holder_name(), why);
    controlling_pit_.vacate();
    link_.reset();
    standbys_.clear();
    tick_timer_.cancel();
    listener_->on_pit_left();
  }

  void tick() {
    tick_timer_.expires_after(100ms);
    tick_timer_.async_wait([this](asio::error_code cancelled) {
      if (cancelled || !controlling_pit_.taken()) return;
      tick();
      standbys_.drop_silent();
      listener_->on_tick(local_address_);
    });
  }

  Greeting self_;
  std::string congestion_;
  std::unique_ptr<TlsContext> tls_;
  NetworkThread thread_;
  asio::io_context& io_ = thread_.io();
  Link link_{io_, {std::bind_front(&Loop::on_event, this), std::bind_front(&Loop::on_lost, this)}};
  Gate gate_;
  Standbys standbys_{
      {std::bind_front(&Loop::on_arrival, this), std::bind_front(&Loop::note_closed, this)}};
  asio::steady_timer tick_timer_{io_};
  ControllingPit controlling_pit_;
  std::string local_address_;
  Listener* listener_ = nullptr;
};

PitLine::PitLine(const Config& config) : loop_(std::make_unique<Loop>(config)) {}
PitLine::~PitLine() { loop_->stop(); }
void PitLine::start(Listener& listener) { loop_->start(listener); }
void PitLine::stop() { loop_->stop(); }
Channel& PitLine::channel() { return loop_->channel(); }

}  // namespace pitlink::car
