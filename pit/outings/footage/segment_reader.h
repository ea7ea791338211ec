// Reads the packets of one segment, sealed or not, and never writes to it. For one thread.
#pragma once

#include <optional>

#include "common/outing/track_packet.h"
#include "common/sys/file.h"
#include "common/sys/libav.h"

namespace pitlink::pit {

class SegmentReader {
 public:
  /// Its pointers live until the next call.
  struct Packet {
    Track track = Track::kVideo;
    Duration at{};  ///< Since the outing began.
    AVPacket* data = nullptr;
    const AVStream* stream = nullptr;

    [[nodiscard]] bool key() const { return (data->flags & AV_PKT_FLAG_KEY) != 0; }
  };

  /// Throws when the file is no segment.
  explicit SegmentReader(const fs::path& path);

  [[nodiscard]] Duration start() const { return start_; }
  /// As the header gives it; an unsealed segment has none.
  [[nodiscard]] std::optional<Duration> length() const;
  [[nodiscard]] std::optional<VideoFormat> video() const;

  /// To the last key frame at or before `at`, or else the start.
  void seek(Duration at);
  [[nodiscard]] std::optional<Packet> next();
  /// Tells the end of the file from a disk that has failed.
  void require_no_disk_error() const;

 private:
  fs::path path_;
  AvInput input_;
  AvPacket packet_{av_packet_alloc()};
  Duration start_{};
  bool has_video_ = false;
};

}  // namespace pitlink::pit
