#include "pit/live/net/key_trial.h"

#include <asio/steady_timer.hpp>

#include "common/net/network_thread.h"
#include "pit/live/net/dialer.h"

namespace pitlink::pit {

class KeyTrial::Loop {
 public:
  Loop(const Address& car, const Key& key)
      : tls_(TlsContext::Role::kPit, key),
        dialer_(thread_.io(), car, &tls_,
                {.on_open = [this](const std::shared_ptr<Connection>& connection,
                                   Handshake) { on_open(*connection); },
                 .on_failure = std::bind_front(&Loop::on_failure, this)}),
        result_({.detail = "no answer yet from " + to_string(car)}) {
    asio::post(thread_.io(), [this] { tick(); });
    thread_.start();
  }

  void stop() {
    thread_.stop([this] { dialer_.hang_up(); });
  }

  [[nodiscard]] Result result() const { return result_.get(); }

 private:
  void tick() {
    timer_.expires_after(10ms);
    timer_.async_wait([this](asio::error_code) { tick(); });
    if (result().state == Result::State::kNoAnswer) dialer_.keep_dialling();
  }

  void on_open(Connection& connection) {
    connection.close();
    result_.set({.state = Result::State::kWorks});
  }

  void on_failure(std::string why, bool wrong_key) {
    if (result().state != Result::State::kNoAnswer) return;
    result_.set({wrong_key ? Result::State::kWrongKey : Result::State::kNoAnswer, std::move(why)});
  }

  TlsContext tls_;
  NetworkThread thread_;
  Dialer dialer_;
  asio::steady_timer timer_{thread_.io()};
  Guarded<Result> result_;
};

KeyTrial::KeyTrial(const Address& car, const Key& key) : loop_(std::make_unique<Loop>(car, key)) {}
KeyTrial::~KeyTrial() { loop_->stop(); }
KeyTrial::Result KeyTrial::result() const { return loop_->result(); }

}  // namespace pitlink::pit
