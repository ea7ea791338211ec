#include "common/outing/segment_index.h"

#include <charconv>

#include "common/outing/ebml.h"
#include "common/outing/segment_writer.h"
#include "proto/fields.h"

namespace pitlink {
namespace {

constexpr std::int64_t kLongestSegmentHead = 1 << 16;

/// The content of the first child with this ID; empty without one.
ByteView child_of(ByteView parent, ebml::ElementId id) {
  const auto all = ebml::children(parent);
  const auto child = std::ranges::find(all, id, &ebml::Element::id);
  return child == all.end() ? ByteView() : child->in(parent);
}

Size picture_size_in(ByteView tracks) {
  const auto video = child_of(child_of(tracks, ebml::kTrackEntry), ebml::kVideo);
  const auto side = [&](ebml::ElementId id) {
    return static_cast<int>(
        std::min<std::uint64_t>(ebml::read_number(child_of(video, id)), kMaxPictureSide));
  };
  return {side(ebml::kPixelWidth), side(ebml::kPixelHeight)};
}

std::optional<Duration> start_in(ByteView tags) {
  for (const auto& tag : ebml::children(tags)) {
    if (tag.id != ebml::kTag) continue;
    for (const auto& entry : ebml::children(tag.in(tags))) {
      const auto content = entry.in(tag.in(tags));
      if (entry.id != ebml::kSimpleTag || as_text(child_of(content, ebml::kTagName)) != kStartTag)
        continue;
      const auto text = as_text(child_of(content, ebml::kTagString));
      int ms = 0;
      std::from_chars(text.data(), text.data() + text.size(), ms);
      return std::chrono::milliseconds(ms);
    }
  }
  return std::nullopt;
}

Bytes without_duration(ByteView info) {
  Bytes kept;
  for (const auto& child : ebml::children(info)) {
    if (child.id != ebml::kDuration) ebml::put_element(kept, child.id, child.in(info));
  }
  ebml::renew_checksum(kept);
  return kept;
}

}  // namespace

std::optional<SegmentHead> read_segment_head(const File& file) {
  const auto segment = ebml::find_segment(file);
  if (!segment) return std::nullopt;
  SegmentHead head{.open_form = file.read_at(0, static_cast<std::size_t>(segment->data - 8))};
  FieldWriter(head.open_form).put(std::uint64_t{1} << 56 | std::uint64_t{ebml::kUnknownSize});
  std::optional<Duration> start;
  auto element = ebml::element_at(file, segment->data);
  for (; element && element->id != ebml::kCluster;
       element = ebml::element_at(file, element->end())) {
    if (element->end() > kLongestSegmentHead) return std::nullopt;
    if (element->id == ebml::kSeekHead || element->id == ebml::kVoid) continue;
    auto content = file.read_at(element->data, static_cast<std::size_t>(element->size));
    if (element->id == ebml::kInfo) content = without_duration(content);
    if (element->id == ebml::kTracks) head.size = picture_size_in(content);
    if (element->id == ebml::kTags && !start) start = start_in(content);
    ebml::put_element(head.open_form, element->id, content);
  }
  if (!element || !start) return std::nullopt;
  head.start = *start;
  head.end = element->start;
  return head;
}

std::optional<Cluster> read_cluster(const File& file, const SegmentHead& head, std::int64_t offset,
                                    Blocks blocks) {
  // An element's head, and then a timestamp or a block's track, time and flags.
  constexpr std::size_t kPeekBytes = ebml::kLongestHead + 8;
  const auto element = ebml::element_at(file, offset);
  if (!element || element->id != ebml::kCluster || element->size > ebml::kLargestElement ||
      element->end() > file.size())
    return std::nullopt;
  Cluster cluster{offset, element->end(), head.start, head.start, head.size.empty()};
  auto timestamp = head.start;
  for (auto at = element->data; at < cluster.end;) {
    const auto peeked = file.read_at(at, kPeekBytes);
    const auto child = ebml::read_head(peeked, at);
    if (!child || child->end() > cluster.end) break;
    at = child->end();
    FieldReader content(
        ByteView(peeked).subspan(static_cast<std::size_t>(child->data - child->start)));
    if (child->id == ebml::kTimestamp) {
      const auto ms = ebml::read_number(content.bytes(static_cast<std::size_t>(child->size)));
      timestamp = head.start + std::chrono::milliseconds(ms & UINT32_MAX);
      cluster.from = cluster.to = timestamp;
    }
    if (child->id != ebml::kSimpleBlock) continue;
    const bool picture = content.get<std::uint8_t>() == 0x81 && !head.size.empty();
    const auto time = timestamp + std::chrono::milliseconds(
                                      static_cast<std::int16_t>(content.get<std::uint16_t>()));
    cluster.to = std::max(cluster.to, time);
    if (picture && cluster.pictures.empty()) {
      cluster.from = time;
      cluster.decodable = (content.get<std::uint8_t>() & 0x80) != 0;
    }
    if (picture) cluster.pictures.push_back(time);
    if (blocks == Blocks::kToFirstPicture && (picture || head.size.empty())) break;
  }
  return cluster;
}

}  // namespace pitlink
