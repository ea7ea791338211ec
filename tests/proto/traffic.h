// Sends messages that carry their serial number through a simulator, and checks those that arrive.
#pragma once

#include <map>

#include "proto/fields.h"
#include "proto/session.h"

namespace pitlink {

class Traffic {
 public:
  template <typename World>
  void send(World& simulator, typename World::End& from, Id id, std::size_t size) {
    auto& stream = streams_[id];
    Bytes message;
    FieldWriter(message)
        .put(stream.sent)
        .put(simulator.now())
        .put(static_cast<std::uint32_t>(size));
    message.resize(kHead + size, static_cast<std::uint8_t>(stream.sent));
    if (!from.session.send(id, message, simulator.clock_of(from))) return;
    ++stream.sent;
    packets_ += message.size() / kFullPacket + 1;
  }

  template <typename World>
  void collect(World& simulator, typename World::End& at) {
    for (const auto& event : std::exchange(at.events, {})) {
      const auto* message = std::get_if<Message>(&event);
      if (message == nullptr) continue;
      auto& stream = streams_[message->id];
      FieldReader in(message->data);
      const auto serial = in.get<std::uint32_t>();
      stream.delays.push_back(simulator.now() - in.time());
      const std::size_t size = in.get<std::uint32_t>();
      const bool whole =
          in.rest().size() == size &&
          std::ranges::count(in.rest(), static_cast<std::uint8_t>(serial)) == std::ssize(in.rest());
      const bool in_order = priority_of(message->id) == Priority::kHigh ? serial == stream.next
                                                                        : serial >= stream.next;
      wrong_ += whole && in_order ? 0 : 1;
      stream.next = serial + 1;
      if (stream.arrived_at)
        stream.longest_pause = std::max(stream.longest_pause, simulator.now() - *stream.arrived_at);
      stream.arrived_at = simulator.now();
    }
  }

  [[nodiscard]] int wrong() const { return wrong_; }
  [[nodiscard]] std::size_t packets() const { return packets_; }
  [[nodiscard]] bool delivered_all(Id id) { return streams_[id].next == streams_[id].sent; }
  [[nodiscard]] std::size_t arrived(Id id) { return streams_[id].delays.size(); }
  [[nodiscard]] Duration longest_pause(Id id) { return streams_[id].longest_pause; }
  [[nodiscard]] Duration delay_percentile(Id id, std::size_t percent) {
    auto& delays = streams_[id].delays;
    std::ranges::sort(delays);
    return delays.at(delays.size() * percent / 100);
  }

 private:
  static constexpr std::size_t kHead = 16;

  struct Stream {
    std::uint32_t sent = 0;
    std::uint32_t next = 0;
    std::vector<Duration> delays;
    std::optional<Time> arrived_at;
    Duration longest_pause{};
  };

  std::map<Id, Stream> streams_;
  int wrong_ = 0;
  std::size_t packets_ = 0;
};

}  // namespace pitlink
