#include "proto/packet.h"

#include <array>

#include "proto/fields.h"

namespace pitlink {
namespace {

// Row n is the checksum of a byte followed by n zeros, so that four bytes take one dependent step.
constexpr auto kCrcTables = [] {
  std::array<std::array<std::uint8_t, 256>, 4> tables{};
  for (unsigned byte = 0; byte < 256; ++byte) {
    unsigned crc = byte;
    for (auto& table : tables) {
      for (int bit = 0; bit < 8; ++bit) crc = ((crc << 1) ^ ((crc & 0x80) != 0 ? 0x07 : 0)) & 0xFF;
      table[byte] = static_cast<std::uint8_t>(crc);
    }
  }
  return tables;
}();

}  // namespace

std::uint8_t crc8(ByteView bytes) {
  std::uint8_t crc = 0;
  for (; bytes.size() >= 4; bytes = bytes.subspan(4)) {
    crc = kCrcTables[3][crc ^ bytes[0]] ^ kCrcTables[2][bytes[1]] ^ kCrcTables[1][bytes[2]] ^
          kCrcTables[0][bytes[3]];
  }
  for (const auto byte : bytes) crc = kCrcTables[0][crc ^ byte];
  return crc;
}

void append_packet(Bytes& out, const Packet& packet) {
  const auto start = out.size();
  FieldWriter(out)
      .put(packet.number)
      .put(static_cast<std::uint8_t>(packet.data.size()))
      .put(static_cast<std::uint16_t>(packet.id))
      .put(packet.data);
  out.push_back(crc8(ByteView(out).subspan(start)));
}

void append_link_message(Bytes& out, PacketNumber number, Id id, ByteView message) {
  for (; message.size() >= kFullPacket; message = message.subspan(kFullPacket)) {
    append_packet(out, {number, id, message.first(kFullPacket)});
  }
  append_packet(out, {number, id, message});
}

void PacketReader::feed(ByteView bytes) {
  if (failed_) return;
  buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(used_));
  used_ = 0;
  buffer_.insert(buffer_.end(), bytes.begin(), bytes.end());
}

std::optional<Packet> PacketReader::next() {
  const auto rest = ByteView(buffer_).subspan(used_);
  if (failed_ || rest.size() < kPacketOverhead) return std::nullopt;
  FieldReader fields(rest);
  const auto number = fields.get<std::uint16_t>();
  const std::size_t size = fields.get<std::uint8_t>();
  const Id id{fields.get<std::uint16_t>()};
  const auto length = size + kPacketOverhead;
  if (rest.size() < length) return std::nullopt;
  failed_ = crc8(rest.first(length - 1)) != rest[length - 1];
  if (failed_) return std::nullopt;
  used_ += length;
  return Packet{number, id, fields.rest().first(size)};
}

}  // namespace pitlink
