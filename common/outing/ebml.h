// The little of EBML, Matroska's syntax, that sealing and indexing need. libavformat can only
// finish a file that it has open, or copy it, which takes space and a rename that FAT may tear.
#pragma once

#include <optional>

#include "common/sys/file.h"

namespace pitlink::ebml {

enum ElementId : std::uint32_t {
  kSegment = 0x18538067,
  kSeekHead = 0x114D9B74,
  kSeek = 0x4DBB,
  kSeekId = 0x53AB,
  kSeekPosition = 0x53AC,
  kInfo = 0x1549A966,
  kDuration = 0x4489,
  kTracks = 0x1654AE6B,
  kTrackEntry = 0xAE,
  kVideo = 0xE0,
  kPixelWidth = 0xB0,
  kPixelHeight = 0xBA,
  kTags = 0x1254C367,
  kTag = 0x7373,
  kSimpleTag = 0x67C8,
  kTagName = 0x45A3,
  kTagString = 0x4487,
  kCluster = 0x1F43B675,
  kTimestamp = 0xE7,
  kSimpleBlock = 0xA3,
  kCues = 0x1C53BB6B,
  kCuePoint = 0xBB,
  kCueTime = 0xB3,
  kCueTrackPositions = 0xB7,
  kCueTrack = 0xF7,
  kCueClusterPosition = 0xF1,
  kCrc32 = 0xBF,
  kVoid = 0xEC,
};

constexpr std::int64_t kUnknownSize = (std::int64_t{1} << 56) - 1;
constexpr std::size_t kLongestHead = 12;
constexpr std::int64_t kLargestElement = 64 << 20;

struct Element {
  std::uint32_t id = 0;
  std::int64_t start = 0;
  std::int64_t data = 0;
  std::int64_t size = 0;

  [[nodiscard]] std::int64_t end() const { return data + size; }
  /// `bytes` is what the offsets count in.
  [[nodiscard]] ByteView in(ByteView bytes) const {
    return bytes.subspan(static_cast<std::size_t>(data), static_cast<std::size_t>(size));
  }
};

/// Reads the head of the element that `bytes` start with, and that lies at `offset`.
[[nodiscard]] std::optional<Element> read_head(ByteView bytes, std::int64_t offset);
[[nodiscard]] std::optional<Element> element_at(const File& file, std::int64_t offset);
/// The Segment element, if the file starts as ours do.
[[nodiscard]] std::optional<Element> find_segment(const File& file);
/// The elements that lie whole in `bytes`, up to the first that does not.
[[nodiscard]] std::vector<Element> children(ByteView bytes);
[[nodiscard]] std::uint64_t read_number(ByteView bytes);

/// Whether a master element's content starts with a checksum that fits the rest.
[[nodiscard]] bool checksum_fits(ByteView content);
/// Corrects the checksum that the content starts with.
void renew_checksum(std::span<std::uint8_t> content);

void put_element(Bytes& out, std::uint32_t id, ByteView content);
void put_number(Bytes& out, std::uint32_t id, std::uint64_t value);
/// Fills exactly `length` bytes, from 3 to 16000.
void put_void(Bytes& out, std::size_t length);

}  // namespace pitlink::ebml
