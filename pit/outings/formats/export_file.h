// The file that an export writes, and the two ways of filling it. For one thread.
#pragma once

#include "common/sys/encoded_stream.h"
#include "pit/outings/formats/export_video.h"

namespace pitlink::pit {

class ExportFile {
 public:
  /// Writes beside `path` until `finish`; what is unfinished is removed.
  ExportFile(fs::path path, const char* format, TimeRange range, ExportProgress progress);
  ExportFile(const ExportFile&) = delete;
  ExportFile& operator=(const ExportFile&) = delete;
  ~ExportFile();

  [[nodiscard]] AVStream& add_stream();
  [[nodiscard]] EncodedStream add_encoder(AvCodec codec) {
    return {*muxer_, std::move(codec), path_.string()};
  }
  void begin();
  /// Takes the packet's data. Its times are in `time_base`.
  void write(AVPacket& packet, const AVStream& stream, AVRational time_base);
  /// Reports how far into the outing the work has got. Throws when cancelled.
  void reached(Duration at);
  void finish();

  [[nodiscard]] const TimeRange& range() const { return range_; }

 private:
  fs::path path_;
  fs::path draft_;
  TimeRange range_;
  ExportProgress progress_;
  AvOutput muxer_;
};

/// The car's own picture format within the range if there is one, else the largest live one.
[[nodiscard]] std::optional<VideoFormat> main_format(const Timeline& timeline, TimeRange range);

/// H.264 and AAC, with both voices mixed.
void write_mp4(const Timeline& timeline, ExportFile& file, const Decorate& decorate);
/// The recorded packets as they are, from the key frame at or before the range's start.
void write_mkv(const Timeline& timeline, ExportFile& file);

}  // namespace pitlink::pit
