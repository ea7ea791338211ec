#include "common/outing/seal.h"

#include <algorithm>
#include <bit>

#include "common/outing/ebml.h"
#include "common/outing/outing_files.h"
#include "common/outing/sensor_log.h"
#include "common/outing/stored_layout.h"
#include "common/outing/track_packet.h"
#include "common/sys/log.h"
#include "proto/fields.h"

namespace pitlink {
namespace {

using namespace ebml;

constexpr std::int64_t kSectorBytes = 512;

/// What lies whole in a segment file.
struct Survey {
  Element segment;
  std::vector<Element> headers;
  Bytes cue_points;
  std::int64_t end = 0;  ///< Of the last good cluster; 0 without one.
  std::int64_t last_ms = 0;
};

void index_cluster(Survey& survey, const Element& cluster, ByteView content) {
  std::int64_t cluster_ms = 0;
  bool first_of_track = true;
  for (const auto& child : children(content)) {
    FieldReader block(child.in(content));
    if (child.id == kTimestamp)
      cluster_ms = static_cast<std::int64_t>(read_number(block.rest()) & UINT32_MAX);
    if (child.id != kSimpleBlock) continue;
    const bool first_track = block.get<std::uint8_t>() == 0x81;
    const auto ms = cluster_ms + static_cast<std::int16_t>(block.get<std::uint16_t>());
    const bool key = (block.get<std::uint8_t>() & 0x80) != 0;
    survey.last_ms = std::max(survey.last_ms, ms);
    if (!first_track || !first_of_track) continue;
    first_of_track = false;
    if (!key) continue;
    Bytes position;
    put_number(position, kCueTrack, 1);
    put_number(position, kCueClusterPosition, cluster.start - survey.segment.data);
    Bytes point;
    put_number(point, kCueTime, std::max<std::int64_t>(ms, 0));
    put_element(point, kCueTrackPositions, position);
    put_element(survey.cue_points, kCuePoint, point);
  }
}

Survey survey_segment(const File& file, const Element& segment, Trust trust) {
  Survey survey{segment};
  const auto size = file.size();
  for (auto element = element_at(file, segment.data);
       element && element->end() <= size && element->size <= kLargestElement &&
       element->id != kCues;
       element = element_at(file, element->end())) {
    if (element->id != kCluster) {
      if (survey.end != 0 || survey.headers.size() > 16) break;
      survey.headers.push_back(*element);
      continue;
    }
    const auto content = file.read_at(element->data, static_cast<std::size_t>(element->size));
    // A damaged cluster is a torn tail only if no good one follows it.
    if (trust == Trust::kAfterCut && !checksum_fits(content)) continue;
    index_cluster(survey, *element, content);
    survey.end = element->end();
  }
  return survey;
}

/// The Info element with the duration in it.
Bytes make_info(const File& file, const Element& info, std::int64_t duration_ms) {
  auto content = file.read_at(info.data, static_cast<std::size_t>(info.size));
  Bytes value;
  FieldWriter(value).put(std::bit_cast<std::uint64_t>(static_cast<double>(duration_ms)));
  put_element(content, kDuration, value);
  renew_checksum(content);
  Bytes element;
  put_element(element, kInfo, content);
  return element;
}

/// What replaces everything up to the end of the Info element: the table of contents and the longer
/// Info, both in the room that the muxer left. Empty if they do not fit.
Bytes make_head(const File& file, const Survey& survey) {
  auto listed = survey.headers;
  const auto info = std::ranges::find(listed, kInfo, &Element::id);
  if (info == listed.end() || info->end() > kSectorBytes) return {};
  const auto new_info = make_info(file, *info, survey.last_ms + whole_ms(kSoundFrame));
  info->start = info->end() - std::ssize(new_info);
  const auto room = info->start - survey.segment.data;
  listed.push_back({.id = kCues, .start = survey.end});
  Bytes seeks;
  for (const auto& element : listed) {
    if (element.id == kSeekHead || element.id == kVoid) continue;
    Bytes seek;
    put_number(seek, kSeekId, element.id);
    put_number(seek, kSeekPosition, element.start - survey.segment.data);
    put_element(seeks, kSeek, seek);
  }
  Bytes head;
  put_element(head, kSeekHead, seeks);
  if (std::ssize(head) + 3 > room) return {};
  put_void(head, static_cast<std::size_t>(room) - head.size());
  FieldWriter(head).put(new_info);
  return head;
}

/// True when it changed the file.
bool repair_file(const fs::path& path, OutingFile::Kind kind) {
  const auto sound = [&](const File& file) {
    return kind == OutingFile::Kind::kSegment ? is_sealed(file) : is_whole_jpeg(file);
  };
  if (sound(File(path, O_RDONLY))) return false;
  File file(path, O_RDWR);
  if (!file.try_lock() || sound(file)) return false;
  if (kind == OutingFile::Kind::kSegment && seal_segment(file, Trust::kAfterCut)) return true;
  // Anything larger may hold something that another tool can still rescue.
  constexpr std::int64_t kBareHeaders = 4096;
  if (kind == OutingFile::Kind::kSegment && file.size() > kBareHeaders) return false;
  return fs::remove(path);
}

}  // namespace

bool is_whole_jpeg(const File& file) {
  return file.size() > 2 && file.read_at(file.size() - 2, 2) == Bytes{0xFF, 0xD9};
}

bool is_sealed(const File& file) {
  const auto segment = find_segment(file);
  return segment && segment->size != kUnknownSize;
}

bool is_cut_short(const File& file) {
  const auto segment = find_segment(file);
  return segment && segment->size != kUnknownSize && segment->end() > file.size();
}

bool seal_segment(File& file, Trust trust) {
  const auto segment = find_segment(file);
  if (!segment) return false;
  const auto survey = survey_segment(file, *segment, trust);
  const auto head = survey.end != 0 ? make_head(file, survey) : Bytes();
  if (head.empty()) return false;

  Bytes cues;
  put_element(cues, kCues, survey.cue_points);
  if (trust == Trust::kAfterCut) {
    // After a new mount, Linux takes the clusters that were reserved on FAT for damage as soon as
    // the file grows into them, and turns the disk read-only. So they are freed first.
    file.truncate(survey.end);
    file.reserve(survey.end, std::ssize(cues));
  }
  file.write_at(survey.end, cues);
  file.truncate(survey.end + std::ssize(cues));
  file.sync();
  // The size marks the file as sealed. With the rest of the header it lies in the first sector,
  // which a disk writes whole or not at all.
  Bytes first_sector;
  FieldWriter(first_sector)
      .put(std::uint64_t{1} << 56 | (survey.end + cues.size() - segment->data))
      .put(head);
  file.write_at(segment->data - 8, first_sector);
  file.sync();
  return true;
}

int repair_outing(const fs::path& folder, std::optional<Origin> only) {
  auto files = list_outing_files(folder);
  std::erase_if(files, [&](const OutingFile& file) { return only && file.origin != only; });
  int changed = 0;
  for (auto file = files.begin(); file != files.end(); ++file) {
    // Each snapshot and log is synced before the next is begun, so only the last can be torn.
    const bool last =
        file + 1 == files.end() || file[1].kind != file->kind || file[1].origin != file->origin;
    const bool log = file->kind == OutingFile::Kind::kCan || file->kind == OutingFile::Kind::kGps;
    if (file->kind != OutingFile::Kind::kSegment &&
        ((file->kind != OutingFile::Kind::kSnapshot && !log) || !last))
      continue;
    try {
      const auto path = folder / file->name();
      changed += (log ? repair_log(path) : repair_file(path, file->kind)) ? 1 : 0;
    } catch (const std::runtime_error& error) {
      log_warning("repair: {}", error.what());
    }
  }
  try {
    if (only != Origin::kLive) changed += repair_layouts(folder);
  } catch (const std::runtime_error& error) {
    log_warning("repair: {}", error.what());
  }
  return changed;
}

}  // namespace pitlink
