#include "pit/live/net/dialer.h"

#include <thread>

#include "common/sys/error.h"

namespace pitlink::pit {
namespace {

using asio::ip::tcp;

constexpr Duration kAfterRefusal = 100ms;
// Just short of the kernel's second try, which newer dials have made pointless.
constexpr Duration kTimeToConnect = 950ms;
constexpr Duration kTimeToAuthenticate = 4s;
constexpr Duration kLeastHandshakeTime = 60ms;
// A quicker dial rules out a thin link, whatever it has waited for.
constexpr Duration kSlowDial = 15ms;
constexpr Duration kResolveInterval = 2s;

}  // namespace

Dialer::Dialer(asio::io_context& io, Address car, const TlsContext* tls, Handlers handlers,
               Clock clock)
    : io_(io),
      car_(std::move(car)),
      tls_(tls),
      handlers_(std::move(handlers)),
      clock_(std::move(clock)) {
  asio::error_code not_numeric;
  const auto address =
      asio::ip::make_address(car_.host.empty() ? "127.0.0.1" : car_.host, not_numeric);
  if (not_numeric) return;
  endpoints_.emplace_back(address, car_.port);
  resolved_at_ = Time::max();
}

void Dialer::keep_dialling(Duration interval) {
  attempts_.remove_if([this](const AttemptPtr& attempt) {
    const bool late =
        clock_() - attempt->began > (attempt->connection ? kTimeToAuthenticate : kTimeToConnect);
    if (late) abandon(*attempt);
    return late;
  });
  if (!resolved_at_ || clock_() - kResolveInterval > *resolved_at_) resolve();
  // The caller comes by every 10 ms, and so adds half of that.
  const bool due = clock_() >= std::max(next_dial_, dialled_at_ + interval - 5ms);
  if (due && !endpoints_.empty() && !handshake_under_way())
    dial(endpoints_[dialled_++ % endpoints_.size()]);
}

void Dialer::hang_up() {
  quickest_connect_ = Duration::max();
  for (const auto& attempt : std::exchange(attempts_, {})) abandon(*attempt);
}

void Dialer::pause(Duration duration) { next_dial_ = clock_() + duration; }

bool Dialer::dials(const asio::ip::address& address) const {
  return std::ranges::any_of(
      endpoints_, [&](const tcp::endpoint& endpoint) { return endpoint.address() == address; });
}

void Dialer::resolve() {
  if (!lookup_.valid()) {
    std::packaged_task look_up([car = car_] {
      asio::io_context own;
      asio::error_code ignored;
      const auto found = tcp::resolver(own).resolve(car.host, std::to_string(car.port), ignored);
      return std::vector<tcp::endpoint>(found.begin(), found.end());
    });
    lookup_ = look_up.get_future();
    // A look-up cannot be interrupted, and with no name server in reach nobody must wait for it.
    std::thread(std::move(look_up)).detach();
  }
  if (lookup_.wait_for(0s) != std::future_status::ready) return;
  resolved_at_ = clock_();
  // Out of range, a name may not resolve; its last addresses are still the best guess.
  if (auto found = lookup_.get(); !found.empty()) endpoints_ = std::move(found);
  if (endpoints_.empty())
    handlers_.on_failure(fmt::format("cannot find a host named {}", car_.host), false);
}

void Dialer::dial(const tcp::endpoint& endpoint) {
  dialled_at_ = clock_();
  const auto attempt =
      attempts_.emplace_back(std::make_shared<Attempt>(Attempt{tcp::socket(io_), clock_()}));
  attempt->socket.async_connect(
      endpoint, [this, attempt](asio::error_code error) { on_connected(attempt, error); });
}

void Dialer::on_connected(const AttemptPtr& attempt, asio::error_code error) {
  if (std::ranges::count(attempts_, attempt) == 0) return;
  // The first dial may have waited for the car's hardware address, and those behind it have not.
  if (!error) quickest_connect_ = std::min(quickest_connect_, clock_() - attempt->began);
  // On a slow link, several handshakes at once would each take several times as long.
  if (error || handshake_under_way()) {
    attempts_.remove(attempt);
    if (error == asio::error::connection_refused) {
      if (dialled_ % endpoints_.size() == 0) pause(kAfterRefusal);
      handlers_.on_failure(
          fmt::format("{} answers, but pitlink-car is not running there", to_string(car_)), false);
    } else if (error) {
      handlers_.on_failure(
          fmt::format("cannot reach {}: {}", to_string(car_), reason(error.value())), false);
    }
    return;
  }
  attempt->connected = clock_();
  // With none behind it, a second dial times the path. It ends while this handshake is under way.
  if (attempts_.size() == 1 && quickest_connect_ > kSlowDial) {
    const auto endpoint = attempt->socket.remote_endpoint(error);
    if (!error) dial(endpoint);
  }
  attempt->connection = std::make_shared<Connection>(std::move(attempt->socket), tls_);
  // The list owns the attempt, and abandoning it silences these handlers.
  const std::weak_ptr<Attempt> weak = attempt;
  attempt->connection->start({.on_open =
                                  [this, weak] {
                                    const auto winner = weak.lock();
                                    attempts_.remove(winner);
                                    const auto connecting = quickest_connect_;
                                    hang_up();
                                    handlers_.on_open(winner->connection,
                                                      {connecting, clock_() - winner->connected});
                                  },
                              .on_bytes = [](ByteView) {},
                              .on_end =
                                  [this, weak](Connection::End why) {
                                    attempts_.remove(weak.lock());
                                    on_end(why);
                                  }});
}

void Dialer::on_end(Connection::End why) {
  const bool wrong_key = why == Connection::End::kWrongKey;
  pause(wrong_key ? 1s : kAfterRefusal);
  handlers_.on_failure(
      wrong_key
          ? "the car has a different key (`pitlink-car key` on the car prints its pairing code)"
          : fmt::format("{} hung up before checking the key (does the car run with --insecure?)",
                        to_string(car_)),
      wrong_key);
}

bool Dialer::handshake_under_way() const {
  return std::ranges::any_of(attempts_, [this](const AttemptPtr& attempt) {
    // A handshake moves about ten times the bytes of connecting.
    return attempt->connection &&
           clock_() - attempt->connected <
               kLeastHandshakeTime + 3 * (attempt->connected - attempt->began);
  });
}

void Dialer::abandon(Attempt& attempt) {
  asio::error_code ignored;
  if (attempt.connection) {
    attempt.connection->abort();
  } else {
    (void)attempt.socket.close(ignored);
  }
}

}  // namespace pitlink::pit
