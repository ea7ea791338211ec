// The FST packet: number, size, ID, data, checksum.
#pragma once

#include <optional>

#include "proto/ids.h"
#include "proto/units.h"

namespace pitlink {

using PacketNumber = std::uint16_t;

/// A packet of this size says that its message goes on; any shorter one ends it.
constexpr std::size_t kFullPacket = 255;
constexpr std::size_t kPacketOverhead = 6;

struct Packet {
  PacketNumber number = 0;
  Id id{};
  ByteView data;
};

/// How far `to` is ahead of `from`, across the wrap. Negative when it is behind.
constexpr int number_distance(PacketNumber from, PacketNumber to) {
  return static_cast<std::int16_t>(to - from);
}

[[nodiscard]] std::uint8_t crc8(ByteView bytes);

void append_packet(Bytes& out, const Packet& packet);

/// Appends a link message of any length. All its packets carry `number`.
void append_link_message(Bytes& out, PacketNumber number, Id id, ByteView message);

/// Cuts a byte stream into packets. With no sync word to find, it stays failed after a bad
/// checksum.
class PacketReader {
 public:
  /// Ends the life of the packets returned so far.
  void feed(ByteView bytes);
  [[nodiscard]] std::optional<Packet> next();
  /// What `next` has not yet returned.
  [[nodiscard]] ByteView unread() const { return ByteView(buffer_).subspan(used_); }
  [[nodiscard]] bool failed() const { return failed_; }

 private:
  Bytes buffer_;
  std::size_t used_ = 0;
  bool failed_ = false;
};

}  // namespace pitlink
