#include "car/net/gate.h"

#include <asio/ip/v6_only.hpp>
#include <map>

#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/log.h"

namespace pitlink::car {
namespace {

using asio::ip::tcp;

// Well inside the usual limit of 1024 descriptors.
constexpr std::size_t kMaxStrangers = 256;
constexpr Duration kTimeToGreet = 5s;

tcp::endpoint endpoint_for(asio::io_context& io, const Address& address) {
  asio::error_code error;
  if (address.host.empty()) {
    tcp::socket(io).open(tcp::v6(), error);
    return {error ? tcp::v4() : tcp::v6(), address.port};
  }
  const auto found = tcp::resolver(io).resolve(address.host, std::to_string(address.port),
                                               tcp::resolver::passive, error);
  if (error || found.empty())
    fail("cannot listen on {}: there is no such host", to_string(address));
  const auto v4 = std::find_if(found.begin(), found.end(), [](const auto& entry) {
    return entry.endpoint().address().is_v4();
  });
  return (v4 != found.end() ? v4 : found.begin())->endpoint();
}

}  // namespace

Gate::Gate(asio::io_context& io, const Address& address, const TlsContext* tls,
           std::function<void(const Arrival&)> on_arrival)
    : acceptor_(io),
      tls_(tls),
      on_arrival_(std::move(on_arrival)),
      sweep_timer_(io),
      retry_timer_(io) {
  const auto endpoint = endpoint_for(io, address);
  asio::error_code error;
  acceptor_.open(endpoint.protocol());
  acceptor_.set_option(tcp::acceptor::reuse_address(true));
  if (endpoint.address().is_v6()) acceptor_.set_option(asio::ip::v6_only(false), error);
  // The Wi-Fi may get its address long after the daemon has started.
  const int on = 1;
  setsockopt(acceptor_.native_handle(), IPPROTO_IP, IP_FREEBIND, &on, sizeof on);
  acceptor_.bind(endpoint, error);
  if (!error) acceptor_.listen(tcp::acceptor::max_listen_connections, error);
  if (error) {
    fail("cannot listen on {}: {}{}", to_string(address), reason(error.value()),
         error == asio::error::address_in_use ? " (is another pitlink-car running?)" : "");
  }
  log_info("listening on {}", to_string(address));
  accept();
}

void Gate::close() {
  acceptor_.close();
  while (!strangers_.empty()) drop(strangers_.begin());
}

void Gate::accept() {
  acceptor_.async_accept([this](asio::error_code error, tcp::socket socket) {
    if (!acceptor_.is_open()) return;
    if (!error) {
      admit(std::move(socket));
      return accept();
    }
    // Out of descriptors, most likely. Trying again at once would spin.
    if (!strangers_.empty()) make_room();
    retry_timer_.expires_after(10ms);
    retry_timer_.async_wait([this](asio::error_code) { accept(); });
  });
}

void Gate::admit(tcp::socket socket) {
  if (strangers_.size() >= kMaxStrangers) make_room();
  const auto stranger = strangers_.insert(
      strangers_.end(), {std::make_shared<Connection>(std::move(socket), tls_), now()});
  stranger->connection->start(
      {.on_open = [this, stranger] { stranger->holds_key = tls_ != nullptr; },
       .on_bytes = [this, stranger](ByteView bytes) { on_bytes(stranger, bytes); },
       .on_end = [this, stranger](Connection::End why) { on_end(stranger, why); }});
  if (strangers_.size() == 1) sweep();
}

void Gate::on_bytes(Strangers::iterator stranger, ByteView bytes) {
  if (auto greeting = stranger->reader.feed(bytes)) {
    const auto known = std::move(*stranger);
    strangers_.erase(stranger);
    on_arrival_(
        {known.connection, std::move(*greeting), known.reader.received(), now() - known.came});
  } else if (stranger->reader.failed()) {
    drop(stranger);
  }
}

void Gate::on_end(Strangers::iterator stranger, Connection::End why) {
  if (why == Connection::End::kWrongKey && (warned_at_ == Time() || now() - warned_at_ > 60s)) {
    warned_at_ = now();
    log_warning("turned away {}: it has the wrong key", stranger->connection->peer().to_string());
  }
  strangers_.erase(stranger);
}

void Gate::drop(Strangers::iterator stranger) {
  stranger->connection->abort();
  strangers_.erase(stranger);
}

void Gate::make_room() {
  // The oldest from the host with the most, so that a flood pushes out only its own.
  std::map<asio::ip::address, int> counts;
  for (const auto& stranger : strangers_) ++counts[stranger.connection->peer()];
  drop(std::ranges::max_element(strangers_, {}, [&](const Stranger& stranger) {
    return stranger.holds_key ? 0 : counts[stranger.connection->peer()];
  }));
}

void Gate::sweep() {
  sweep_timer_.expires_after(1s);
  sweep_timer_.async_wait([this](asio::error_code cancelled) {
    if (cancelled) return;
    while (!strangers_.empty() && now() - strangers_.front().came > kTimeToGreet)
      drop(strangers_.begin());
    if (!strangers_.empty()) sweep();
  });
}

}  // namespace pitlink::car
