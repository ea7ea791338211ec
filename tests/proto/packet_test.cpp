#include "proto/packet.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "proto/inbox.h"
#include "proto/outbox.h"

namespace pitlink {
namespace {

using Seen = std::tuple<PacketNumber, std::uint16_t, Bytes>;

std::vector<Seen> read_in_pieces(ByteView stream, PacketReader& reader) {
  std::vector<Seen> seen;
  while (!stream.empty()) {
    const auto size = std::min(stream.size(), *rc::gen::inRange<std::size_t>(0, 600) +
                                                  *rc::gen::inRange<std::size_t>(1, 3));
    reader.feed(stream.first(size));
    stream = stream.subspan(size);
    while (const auto packet = reader.next()) {
      seen.emplace_back(packet->number, static_cast<std::uint16_t>(packet->id),
                        Bytes(packet->data.begin(), packet->data.end()));
    }
  }
  return seen;
}

Bytes any_bytes(std::size_t limit) {
  return *rc::gen::container<Bytes>(
      *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, limit + 1)),
      rc::gen::arbitrary<std::uint8_t>());
}

TEST(Packet, ChecksumIsCrc8WithPolynomial7) { EXPECT_EQ(crc8(as_bytes("123456789")), 0xF4); }

TEST(Packet, FieldsAreBigEndian) {
  Bytes bytes;
  append_packet(bytes, {0x0102, Id::kVideo, as_bytes("A")});
  EXPECT_EQ(bytes, (Bytes{0x01, 0x02, 0x01, 0xC0, 0x02, 'A', crc8(ByteView(bytes).first(6))}));
}

TEST(Packet, PrioritiesChangeAtTheirBoundaries) {
  EXPECT_EQ(priority_of(Id{32768}), Priority::kHigh);
  EXPECT_EQ(priority_of(Id{32769}), Priority::kMedium);
  EXPECT_EQ(priority_of(Id{49152}), Priority::kMedium);
  EXPECT_EQ(priority_of(Id{49153}), Priority::kLow);
  EXPECT_EQ(priority_of(Id{65535}), Priority::kSpare);
}

TEST(Packet, DistanceCountsAcrossTheWrap) {
  EXPECT_EQ(number_distance(65535, 1), 2);
  EXPECT_EQ(number_distance(1, 65535), -2);
}

RC_GTEST_PROP(Packet, SurvivesAnySplitOfTheStream,
              (const std::vector<std::pair<PacketNumber, std::uint16_t>>& heads)) {
  std::vector<Seen> sent;
  Bytes stream;
  for (const auto& [number, id] : heads)
    append_packet(stream,
                  {number, Id{id}, std::get<Bytes>(sent.emplace_back(number, id, any_bytes(255)))});
  PacketReader reader;
  RC_ASSERT(read_in_pieces(stream, reader) == sent);
  RC_ASSERT(!reader.failed());
}

RC_GTEST_PROP(Packet, AFlippedBitStopsTheReaderForGood, ()) {
  Bytes stream;
  append_packet(stream, {1, Id::kVoice, any_bytes(255)});
  // A wrong size moves the checksum, which then catches it only 255 times in 256.
  const auto at =
      *rc::gen::distinctFrom(rc::gen::inRange<std::size_t>(0, stream.size()), std::size_t{2});
  stream[at] ^= static_cast<std::uint8_t>(1 << *rc::gen::inRange(0, 8));
  append_packet(stream, {2, Id::kVoice, {}});
  PacketReader reader;
  RC_ASSERT(read_in_pieces(stream, reader).empty());
  RC_ASSERT(reader.failed());
}

RC_GTEST_PROP(Packet, InterleavedMessagesComeOutWholeAndInOrder, ()) {
  std::map<Id, std::vector<Bytes>> sent;
  Outbox outbox;
  Bytes stream;
  const auto pump = [&](int packets) {
    for (std::optional<Outbox::Piece> piece;
         packets-- > 0 && (piece = outbox.pop(Priority::kSpare, {}));)
      append_packet(stream, {0, piece->id, piece->data});
  };
  for (int count = *rc::gen::inRange(0, 20); count > 0; --count) {
    const auto id = *rc::gen::element(Id::kStatus, Id::kSettings, Id::kVoice, Id::kImage,
                                      Id::kVideo, Id::kCopyReply);
    const auto message = *rc::gen::arbitrary<bool>()
                             ? any_bytes(900)
                             : Bytes(255 * *rc::gen::inRange<std::size_t>(0, 4), 7);
    RC_ASSERT(outbox.push(id, sent[id].emplace_back(message), {}));
    pump(*rc::gen::inRange(0, 4));
  }
  pump(1000);
  std::map<Id, std::vector<Bytes>> received;
  PacketReader reader;
  Inbox inbox;
  for (const auto& [number, id, data] : read_in_pieces(stream, reader)) {
    if (auto message = inbox.add({number, Id{id}, data})) received[Id{id}].push_back(*message);
  }
  RC_ASSERT(received == sent);
}

}  // namespace
}  // namespace pitlink
