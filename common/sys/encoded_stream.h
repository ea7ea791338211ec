// An encoder and the stream of a container that it feeds. For one thread.
#pragma once

#include <string>

#include "common/sys/libav.h"

namespace pitlink {

class EncodedStream {
 public:
  /// Opens the encoder. `destination` names the container in errors.
  EncodedStream(AVFormatContext& muxer, AvCodec codec, const std::string& destination);

  /// Null drains the encoder.
  void encode(const AVFrame* frame);
  [[nodiscard]] const AVCodecContext& codec() const { return *codec_; }

 private:
  AVFormatContext& muxer_;
  AvCodec codec_;
  AVStream* stream_;
  std::string writing_;
  AvPacket packet_{av_packet_alloc()};
};

/// What phones, browsers and streaming services take. Neither is open yet. The pictures have square
/// pixels and times in milliseconds; the sound is mono, and timed in samples.
[[nodiscard]] AvCodec make_x264(Size size, double fps);
[[nodiscard]] AvCodec make_aac(int sample_rate);
/// A frame for an open AAC encoder, at time 0.
[[nodiscard]] AvFrame make_sound_frame(const AVCodecContext& codec);
/// Its samples, to be filled in.
[[nodiscard]] std::span<float> samples_of(AVFrame& frame);

}  // namespace pitlink
