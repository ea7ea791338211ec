#include "common/outing/ebml.h"

extern "C" {
#include <libavutil/crc.h>
}

#include <bit>

#include "proto/fields.h"

namespace pitlink::ebml {
namespace {

constexpr std::size_t kChecksumElement = 6;

std::size_t length_from(std::uint8_t first_byte) { return std::countl_zero(first_byte) + 1; }

void put_bytes_of(Bytes& out, std::uint64_t value) {
  for (int shift = static_cast<int>(std::bit_width(value | 1) - 1) / 8 * 8; shift >= 0;
       shift -= 8) {
    out.push_back(static_cast<std::uint8_t>(value >> shift));
  }
}

std::array<std::uint8_t, 4> checksum_of(ByteView content) {
  const auto rest = content.subspan(kChecksumElement);
  const auto crc =
      ~av_crc(av_crc_get_table(AV_CRC_32_IEEE_LE), UINT32_MAX, rest.data(), rest.size());
  return {static_cast<std::uint8_t>(crc), static_cast<std::uint8_t>(crc >> 8),
          static_cast<std::uint8_t>(crc >> 16), static_cast<std::uint8_t>(crc >> 24)};
}

bool has_checksum(ByteView content) {
  return content.size() >= kChecksumElement && content[0] == kCrc32;
}

}  // namespace

std::uint64_t read_number(ByteView bytes) {
  std::uint64_t value = 0;
  for (const auto byte : bytes) value = value << 8 | byte;
  return value;
}

std::optional<Element> read_head(ByteView bytes, std::int64_t offset) {
  if (bytes.empty()) return std::nullopt;
  const auto id_length = length_from(bytes[0]);
  if (id_length > 4 || bytes.size() <= id_length) return std::nullopt;
  const auto size_length = length_from(bytes[id_length]);
  if (size_length > 8 || bytes.size() < id_length + size_length) return std::nullopt;
  const auto size = read_number(bytes.subspan(id_length, size_length)) ^ std::uint64_t{1}
                                                                             << (7 * size_length);
  return Element{static_cast<std::uint32_t>(read_number(bytes.first(id_length))), offset,
                 offset + static_cast<std::int64_t>(id_length + size_length),
                 static_cast<std::int64_t>(size)};
}

std::optional<Element> element_at(const File& file, std::int64_t offset) {
  return read_head(file.read_at(offset, kLongestHead), offset);
}

std::optional<Element> find_segment(const File& file) {
  const auto first = element_at(file, 0);
  const auto segment = first && first->size < 1024 ? element_at(file, first->end()) : std::nullopt;
  return segment && segment->id == kSegment && segment->data - segment->start == kLongestHead
             ? segment
             : std::nullopt;
}

std::vector<Element> children(ByteView bytes) {
  std::vector<Element> found;
  for (std::int64_t at = 0;; at = found.back().end()) {
    const auto element = read_head(bytes.subspan(static_cast<std::size_t>(at)), at);
    if (!element || element->end() > std::ssize(bytes)) return found;
    found.push_back(*element);
  }
}

bool checksum_fits(ByteView content) {
  return has_checksum(content) && std::ranges::equal(checksum_of(content), content.subspan(2, 4));
}

void renew_checksum(std::span<std::uint8_t> content) {
  if (has_checksum(content)) std::ranges::copy(checksum_of(content), content.begin() + 2);
}

void put_element(Bytes& out, std::uint32_t id, ByteView content) {
  put_bytes_of(out, id);
  put_bytes_of(out, content.size() | (content.size() < 0x7F ? 0x80 : 0x10000000));
  FieldWriter(out).put(content);
}

void put_number(Bytes& out, std::uint32_t id, std::uint64_t value) {
  Bytes content;
  put_bytes_of(content, value);
  put_element(out, id, content);
}

void put_void(Bytes& out, std::size_t length) {
  put_bytes_of(out, kVoid);
  put_bytes_of(out, (length - 3) | 0x4000);
  out.resize(out.size() + length - 3);
}

}  // namespace pitlink::ebml
