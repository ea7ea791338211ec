// A series of segments for each camera, all with both voices. For one thread.
#pragma once

#include <map>

#include "common/outing/segmenter.h"

namespace pitlink {

class CameraSegmenters {
 public:
  /// The first camera's series also holds the sound while there is no picture at all.
  CameraSegmenters(fs::path folder, Origin origin, Duration length)
      : folder_(std::move(folder)), origin_(origin), length_(length) {
    segmenter_for(1);
  }

  void write(const TrackPacket& packet) {
    if (packet.track == Track::kVideo) return segmenter_for(packet.camera).write(packet);
    for (auto& [camera, segmenter] : segmenters_) segmenter.write(packet);
  }
  void sync() {
    for (auto& [camera, segmenter] : segmenters_) segmenter.sync();
  }
  void close() {
    for (auto& [camera, segmenter] : segmenters_) segmenter.close();
  }
  void cut_from(std::optional<Duration> at) {
    for (auto& [camera, segmenter] : segmenters_) segmenter.cut_from(at);
  }

  [[nodiscard]] bool cut_pending() const {
    return std::ranges::any_of(segmenters_,
                               [](const auto& entry) { return entry.second.cut_pending(); });
  }
  /// Bit n is set while camera n's segment cannot start or end for want of a key frame.
  [[nodiscard]] unsigned wanted_key_frames() const {
    unsigned wanted = 0;
    for (const auto& [camera, segmenter] : segmenters_)
      wanted |= segmenter.wants_key_frame() ? 1U << camera : 0;
    return wanted;
  }
  /// The pictures that were left out for want of a key frame since the last call.
  [[nodiscard]] std::int64_t take_skipped() {
    std::int64_t pictures = 0;
    for (auto& [camera, segmenter] : segmenters_) pictures += segmenter.take_skipped();
    return pictures;
  }
  [[nodiscard]] std::int64_t bytes_written() const {
    std::int64_t bytes = 0;
    for (const auto& [camera, segmenter] : segmenters_) bytes += segmenter.bytes_written();
    return bytes;
  }

 private:
  Segmenter& segmenter_for(int camera) {
    return segmenters_
        .try_emplace(camera, folder_, OutingFile{OutingFile::Kind::kSegment, origin_, 0, camera},
                     length_)
        .first->second;
  }

  fs::path folder_;
  Origin origin_;
  Duration length_;
  std::map<int, Segmenter> segmenters_;
};

}  // namespace pitlink
