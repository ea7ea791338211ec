#include "common/net/connection.h"

#include <netinet/tcp.h>

#include <asio/post.hpp>

namespace pitlink {

using asio::ip::tcp;

namespace {

/// A socket that listens on both families shows IPv4 peers in IPv6 form.
asio::ip::address plain_address(const tcp::endpoint& endpoint) {
  auto address = endpoint.address();
  if (!address.is_v6() || !address.to_v6().is_v4_mapped()) return address;
  return make_address_v4(asio::ip::v4_mapped, address.to_v6());
}

/// DSCP AF41, which Wi-Fi drivers put in WMM's video queue. That one waits less for the air than
/// other teams' downloads do, and unlike the voice queue it may still send packets in bundles.
void mark_as_video(tcp::socket& socket) {
  const int traffic_class = 34 << 2;
  // An IPv6 socket may carry either family.
  setsockopt(socket.native_handle(), IPPROTO_IP, IP_TOS, &traffic_class, sizeof traffic_class);
  setsockopt(socket.native_handle(), IPPROTO_IPV6, IPV6_TCLASS, &traffic_class,
             sizeof traffic_class);
}

}  // namespace

Connection::Connection(tcp::socket socket, const TlsContext* tls) : socket_(std::move(socket)) {
  // A peer that has already gone shows as an error on the first read.
  asio::error_code ignored;
  peer_ = plain_address(socket_.remote_endpoint(ignored));
  socket_.set_option(tcp::no_delay(true), ignored);
  socket_.non_blocking(true, ignored);
  // While little is in flight, TCP then repeats its timeout instead of doubling it.
  const int on = 1;
  setsockopt(socket_.native_handle(), IPPROTO_TCP, TCP_THIN_LINEAR_TIMEOUTS, &on, sizeof on);
  mark_as_video(socket_);
  if (tls != nullptr) tls_.emplace(*tls);
}

void Connection::start(Handlers handlers) {
  hand_over(std::move(handlers));
  asio::post(socket_.get_executor(), [self = shared_from_this()] {
    if (self->socket_.is_open()) self->on_read({});
  });
}

void Connection::read() {
  socket_.async_read_some(asio::buffer(received_),
                          [self = shared_from_this()](asio::error_code error, std::size_t size) {
                            if (!self->socket_.is_open()) return;
                            if (error) {
                              self->end(End::kClosed);
                            } else {
                              self->on_read(ByteView(self->received_).first(size));
                            }
                          });
}

void Connection::on_read(ByteView bytes) {
  using State = TlsStream::State;
  const bool any = !bytes.empty();
  auto state = State::kOpen;
  if (tls_) {
    plain_.clear();
    state = tls_->receive(bytes, plain_, unsent_);
    bytes = plain_;
    flush();
  }
  // Each call holds its own reference, since a handler may replace the handlers.
  if (state == State::kOpen && !open_) {
    open_ = true;
    if (const auto handlers = handlers_; handlers->on_open) handlers->on_open();
  }
  if (open_ && any && socket_.is_open()) {
    const auto handlers = handlers_;
    handlers->on_bytes(bytes);
  }
  if (!socket_.is_open()) return;
  switch (state) {
    case State::kClosed: end(End::kClosed); break;
    case State::kWrongKey: end(End::kWrongKey); break;
    case State::kNotTls: end(End::kNotTls); break;
    default: read();
  }
}

void Connection::write(ByteView bytes) {
  if (bytes.empty() || !socket_.is_open()) return;
  if (tls_) {
    tls_->send(bytes, unsent_);
  } else {
    unsent_.insert(unsent_.end(), bytes.begin(), bytes.end());
  }
  flush();
}

void Connection::flush() {
  if (unsent_.empty() || awaiting_room_) return;
  asio::error_code error;
  const auto written = socket_.write_some(asio::buffer(unsent_), error);
  unsent_.erase(unsent_.begin(), unsent_.begin() + static_cast<std::ptrdiff_t>(written));
  // Any other error also fails the pending read, which reports it.
  if (unsent_.empty() || (error && error != asio::error::would_block)) return;
  awaiting_room_ = true;
  socket_.async_wait(tcp::socket::wait_write, [self = shared_from_this()](asio::error_code failed) {
    self->awaiting_room_ = false;
    if (!failed) self->flush();
  });
}

void Connection::end(End why) {
  const auto handlers = handlers_;
  close();
  handlers->on_end(why);
}

void Connection::abort() {
  asio::error_code ignored;
  socket_.set_option(tcp::socket::linger(true, 0), ignored);
  // Asio clears the linger option only in its destructor, not in close.
  close();
}

void Connection::update_count() {
  // The kernel's tcp_info, of which the C library's header has only the start.
  struct {
    std::array<std::uint8_t, 120> earlier_fields;
    std::int64_t bytes_acknowledged;
    std::int64_t bytes_received;
    std::uint32_t packets_out;
    std::uint32_t packets_in;
  } info{};
  socklen_t size = sizeof info;
  if (!total_ || !socket_.is_open() ||
      getsockopt(socket_.native_handle(), IPPROTO_TCP, TCP_INFO, &info, &size) != 0)
    return;
  const std::int64_t header_bytes = peer_.is_v4() ? 52 : 72;
  const auto bytes = info.bytes_acknowledged + info.bytes_received +
                     header_bytes * (std::int64_t{info.packets_out} + info.packets_in);
  *total_ += std::max<std::int64_t>(bytes - counted_, 0);
  counted_ = std::max(counted_, bytes);
}

void Connection::close() {
  update_count();
  asio::error_code ignored;
  socket_.close(ignored);
}

bool Connection::use_congestion_control(const std::string& name) {
  const std::string wanted = name == "auto" ? "bbr" : name;
  return setsockopt(socket_.native_handle(), IPPROTO_TCP, TCP_CONGESTION, wanted.data(),
                    static_cast<socklen_t>(wanted.size())) == 0 ||
         name == "auto";
}

asio::ip::address Connection::local() const {
  asio::error_code ignored;
  return plain_address(socket_.local_endpoint(ignored));
}

}  // namespace pitlink
