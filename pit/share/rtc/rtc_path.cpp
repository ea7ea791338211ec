#include "pit/share/rtc/rtc_path.h"

#include "pit/share/rtc/network_order.h"

namespace pitlink::pit {
namespace {

// Room for a key frame. More would only let a slow viewer's picture grow old.
constexpr int kMostUnsentBytes = 256 << 10;

}  // namespace

asio::ip::address unmapped(const asio::ip::address& address) {
  if (address.is_v6() && address.to_v6().is_v4_mapped())
    return asio::ip::make_address_v4(asio::ip::v4_mapped, address.to_v6());
  return address;
}

UdpPort::UdpPort(asio::io_context& io, const asio::ip::address& address)
    : socket_(io, {address, 0}) {
  socket_.non_blocking(true);
  socket_.set_option(asio::socket_base::send_buffer_size(kMostUnsentBytes));
}

void UdpPort::listen(PacketHandler on_packet) {
  on_packet_ = std::move(on_packet);
  receive();
}

void UdpPort::close() {
  asio::error_code ignored;
  (void)socket_.close(ignored);
}

void UdpPort::receive() {
  socket_.async_receive_from(
      asio::buffer(received_), sender_,
      [this, self = shared_from_this()](asio::error_code error, std::size_t size) {
        if (!socket_.is_open()) return;
        const auto send = [self, to = sender_](ByteView packet) {
          asio::error_code failure;
          self->socket_.send_to(asio::buffer(packet.data(), packet.size()), to, 0, failure);
          return !failure;
        };
        if (!error)
          on_packet_(
              ByteView(received_).first(size),
              {.socket = this, .address = sender_.address(), .port = sender_.port(), .send = send});
        receive();
      });
}

PacketStream::PacketStream(asio::ip::tcp::socket socket) : socket_(std::move(socket)) {
  asio::error_code ignored;
  (void)socket_.non_blocking(true, ignored);
  (void)socket_.set_option(asio::socket_base::send_buffer_size(kMostUnsentBytes / 4), ignored);
  const auto browser = socket_.remote_endpoint(ignored);
  path_ = {.socket = this, .address = unmapped(browser.address()), .port = browser.port()};
}

void PacketStream::listen(PacketHandler on_packet) {
  on_packet_ = std::move(on_packet);
  path_.send = [weak = weak_from_this()](ByteView packet) {
    const auto self = weak.lock();
    return self && self->send(packet);
  };
  receive();
}

void PacketStream::close() {
  asio::error_code ignored;
  (void)socket_.close(ignored);
}

void PacketStream::receive() {
  socket_.async_wait(asio::socket_base::wait_read,
                     [this, self = shared_from_this()](asio::error_code error) {
                       std::array<std::uint8_t, 4096> block{};
                       const auto count = error ? 0 : socket_.read_some(asio::buffer(block), error);
                       if (error && error != asio::error::would_block) return close();
                       append_bytes(received_, ByteView(block).first(count));
                       ByteView rest = received_;
                       while (rest.size() >= 2 && rest.size() - 2 >= number_at(rest, 0, 2)) {
                         const auto packet = rest.subspan(2, number_at(rest, 0, 2));
                         on_packet_(packet, path_);
                         rest = rest.subspan(2 + packet.size());
                       }
                       received_.erase(received_.begin(), received_.end() - std::ssize(rest));
                       receive();
                     });
}

bool PacketStream::send(ByteView packet) {
  if (closed() || unsent_.size() > kMostUnsentBytes) return false;
  append_number(unsent_, packet.size(), 2);
  append_bytes(unsent_, packet);
  if (!waiting_for_room_) flush();
  return true;
}

void PacketStream::flush() {
  asio::error_code error;
  const auto count = socket_.write_some(asio::buffer(unsent_), error);
  if (error && error != asio::error::would_block) return close();
  unsent_.erase(unsent_.begin(), unsent_.begin() + static_cast<std::ptrdiff_t>(count));
  waiting_for_room_ = !unsent_.empty();
  if (waiting_for_room_)
    socket_.async_wait(asio::socket_base::wait_write,
                       [self = shared_from_this()](asio::error_code) { self->flush(); });
}

}  // namespace pitlink::pit
