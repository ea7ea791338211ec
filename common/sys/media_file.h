// Decodes the picture or the sound of any file that libav can read. Not thread-safe.
#pragma once

#include "common/sys/file.h"
#include "common/sys/libav.h"

namespace pitlink {

/// Opens a local file, whatever its name looks like. `format` may be null.
[[nodiscard]] AvInput open_media(const fs::path& path, const char* format = nullptr);

class MediaFile {
 public:
  MediaFile(const fs::path& path, AVMediaType type);

  /// Null at the end. The frame lives until the next call.
  [[nodiscard]] const AVFrame* next();

  /// The frames per second that the file claims, or 25.
  [[nodiscard]] double fps() const;
  [[nodiscard]] AVRational time_base() const { return stream_->time_base; }

 private:
  AvInput input_;
  AVStream* stream_ = nullptr;
  AvCodec decoder_;
  AvPacket packet_{av_packet_alloc()};
  AvFrame frame_{av_frame_alloc()};
  bool drained_ = false;
};

}  // namespace pitlink
