// Messages that wait to be sent, and the choice of the next packet. Not thread-safe.
#pragma once

#include <array>
#include <deque>
#include <optional>

#include "proto/packet.h"

namespace pitlink {

class Outbox {
 public:
  /// A packet's worth of a message. `data` lives until the next call.
  struct Piece {
    Id id{};
    ByteView data;
  };

  /// False when the message is too long or its priority's queue is full.
  [[nodiscard]] bool push(Id id, ByteView message, Time now);

  /// The next piece of the most urgent message, down to priority `lowest`. IDs of one priority take
  /// turns. Stale media is dropped here, but never once begun.
  [[nodiscard]] std::optional<Piece> pop(Priority lowest, Time now);
  /// Of this priority alone.
  [[nodiscard]] std::optional<Piece> pop_only(Priority priority, Time now);
  /// Voice waits longer for its turn on a thin link.
  void set_thin(bool thin) { thin_ = thin; }

  /// Drops all but the high priority, and voice that has not been begun.
  void drop_media();

  [[nodiscard]] std::size_t queued(Priority priority) const {
    return classes_[static_cast<std::size_t>(priority)].bytes;
  }

 private:
  struct Message {
    Bytes data;
    Time queued_at;
    std::size_t sent = 0;
  };
  struct Lane {
    Id id{};
    std::deque<Message> messages;
  };
  struct Class {
    std::deque<Lane> lanes;
    std::size_t turn = 0;
    std::size_t bytes = 0;
  };

  std::optional<Piece> pop_from(Class& queue, Lane& lane, Time now);
  void drop_stale(Class& queue, Lane& lane, Time now);
  void retire_front(Class& queue, Lane& lane);

  std::array<Class, kPriorities> classes_;
  std::vector<Bytes> spare_buffers_;
  bool thin_ = false;
};

}  // namespace pitlink
