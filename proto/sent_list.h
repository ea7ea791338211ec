// Numbers data packets as they are sent, and keeps them until acknowledged. Not thread-safe.
#pragma once

#include <optional>

#include "proto/packet.h"

namespace pitlink {

/// The part of an acknowledgement that says something about the link's speed.
struct Delivery {
  std::size_t bytes = 0;  ///< From the first low-priority packet on; 0 without one.
  Time first_sent_at;
};

class SentList {
 public:
  [[nodiscard]] PacketNumber next_number() const { return next_; }
  [[nodiscard]] bool full() const { return number_distance(oldest_, next_) == kCapacity; }
  [[nodiscard]] std::size_t in_flight() const { return in_flight_; }
  [[nodiscard]] std::size_t spare_in_flight() const { return spare_in_flight_; }

  /// Whether a peer may name `number` as the first that it lacks.
  [[nodiscard]] bool spans(PacketNumber number) const;

  /// When the oldest packet that has not been acknowledged was first sent.
  [[nodiscard]] std::optional<Time> oldest() const;
  /// When the oldest picture that is still on its way was sent.
  [[nodiscard]] std::optional<Time> oldest_picture() const;

  /// Numbers a packet and appends it to `out`. The list must not be full.
  void send(Bytes& out, Id id, ByteView data, Time now);

  /// Forgets the packets before `first_lacking`, which the list must span.
  Delivery acknowledge(PacketNumber first_lacking);

  /// Appends the high-priority packets again, and gives up all others.
  void resend(Bytes& out);

 private:
  // Well under half the numbers, so that "ahead" and "behind" are never in doubt.
  static constexpr int kCapacity = 8192;

  struct Entry {
    Id id{};
    std::size_t in_flight = 0;  ///< 0 once given up.
    Time sent_at;
    Bytes data;  ///< Kept for the high priority only.
  };

  /// Takes the entry out of the bytes in flight, and returns what it counted for.
  std::size_t land(Entry& entry);

  std::vector<Entry> ring_ = std::vector<Entry>(kCapacity);
  PacketNumber oldest_ = 0;
  PacketNumber next_ = 0;
  std::size_t in_flight_ = 0;
  std::size_t spare_in_flight_ = 0;
};

}  // namespace pitlink
