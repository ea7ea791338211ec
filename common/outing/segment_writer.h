// Writes one Matroska segment, only ever appending, so that it plays wherever the power is cut.
// For one thread.
#pragma once

#include <optional>

#include "common/outing/growing_file.h"
#include "common/outing/track_packet.h"
#include "common/sys/libav.h"

namespace pitlink {

/// The tag that holds a segment's start, in milliseconds since the outing began.
constexpr const char* kStartTag = "PITLINK_START_MS";

/// Makes the stream one for a recorded voice.
void describe_voice(AVStream& stream, const char* title, bool plays_by_default);

class SegmentWriter {
 public:
  /// Creates the file. `first_picture` is a key frame, or null for a segment of sound alone.
  SegmentWriter(const fs::path& path, Duration start, const TrackPacket* first_picture);
  SegmentWriter(const SegmentWriter&) = delete;
  SegmentWriter& operator=(const SegmentWriter&) = delete;
  ~SegmentWriter() = default;

  void write(const TrackPacket& packet);
  /// Ends the cluster and puts everything on the medium.
  void sync();
  /// Syncs and seals. Nothing may follow.
  void close();

  [[nodiscard]] Duration start() const { return start_; }
  [[nodiscard]] const std::optional<VideoFormat>& video() const { return video_; }
  [[nodiscard]] std::int64_t size() const {
    return file_.size() + static_cast<std::int64_t>(unwritten_.size());
  }

 private:
  struct FreeIo {
    void operator()(AVIOContext* io) const;
  };

  void add_video(const TrackPacket& key_frame);
  void end_cluster();
  void store();
  std::int64_t video_time(std::int64_t ms);

  GrowingFile file_;
  Duration start_;
  std::optional<VideoFormat> video_;
  Bytes unwritten_;
  std::int64_t last_video_ms_ = -1;
  std::unique_ptr<AVIOContext, FreeIo> io_;
  AvOutput muxer_;
  AvPacket packet_{av_packet_alloc()};
};

}  // namespace pitlink
