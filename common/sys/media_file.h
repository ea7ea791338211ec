// Decodes the picture or the sound of any file that libav can read. Not thread-safe.
#pragma once

#include <array>

#include "common/sys/file.h"
#include "common/sys/libav.h"

namespace pitlink {

/// Opens a local file, whatever its name looks like. `format` may be null.
[[nodiscard]] AvInput open_media(const fs::path& path, const char* format = nullptr);

/// How a picture is turned and mirrored for display, as in libavutil/display.h.
using DisplayMatrix = std::array<std::int32_t, 9>;

class MediaFile {
 public:
  MediaFile(const fs::path& path, AVMediaType type);

  /// Null at the end. The frame lives until the next call. Where the container gives a picture's
  /// proportions, they replace the codec's.
  [[nodiscard]] const AVFrame* next();

  /// The frames per second that the file claims, or 25.
  [[nodiscard]] double fps() const;
  [[nodiscard]] AVRational time_base() const { return stream_->time_base; }
  [[nodiscard]] bool times_may_jump() const {
    return (input_->iformat->flags & AVFMT_TS_DISCONT) != 0;
  }
  /// For the last frame.
  [[nodiscard]] const DisplayMatrix& display_matrix() const { return matrix_; }

 private:
  AvInput input_;
  AVStream* stream_ = nullptr;
  AvCodec decoder_;
  AvPacket packet_{av_packet_alloc()};
  AvFrame frame_{av_frame_alloc()};
  DisplayMatrix matrix_{1 << 16, 0, 0, 0, 1 << 16, 0, 0, 0, 1 << 30};
  bool drained_ = false;
};

}  // namespace pitlink
