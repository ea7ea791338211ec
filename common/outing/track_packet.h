// A coded picture or a frame of sound on its way into a segment.
#pragma once

#include "proto/media.h"

namespace pitlink {

enum class Track : std::uint8_t { kDriver, kPit, kVideo };

struct VideoFormat {
  Codec codec = Codec::kMpeg4;
  Size size;
  Size shape;
  double fps = 0;  ///< The camera's nominal rate. Each frame keeps its own time.

  bool operator==(const VideoFormat&) const = default;
};

struct TrackPacket {
  Track track = Track::kVideo;
  Duration at{};  ///< Since the outing began.
  bool key = true;
  VideoFormat format;  ///< Of video.
  Bytes data;
  int camera = 1;
};

/// Recorded sound is MP3 at 48 kHz, whose frames last a whole number of Matroska's milliseconds.
constexpr Duration kSoundFrame = 24ms;

}  // namespace pitlink
