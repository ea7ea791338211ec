// Owners for libav's objects, and its errors as exceptions.
#pragma once

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
}

#include <string>
#include <string_view>

#include "common/sys/handle.h"
#include "proto/media.h"

namespace pitlink {

using AvCodec = Handle<AVCodecContext, avcodec_free_context>;
using AvFrame = Handle<AVFrame, av_frame_free>;
using AvPacket = Handle<AVPacket, av_packet_free>;
using AvInput = Handle<AVFormatContext, avformat_close_input>;
using AvOutput = Handle<AVFormatContext, avformat_free_context>;

constexpr AVRational kMilliseconds{1, 1000};
constexpr AVRational kMicroseconds{1, 1'000'000};

// FFmpeg 6.1 renamed the profiles and moved a frame's marks and length, and 8 dropped the old
// names.
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)
constexpr int kH264HighProfile = AV_PROFILE_H264_HIGH;
inline bool is_key_frame(const AVFrame& frame) { return (frame.flags & AV_FRAME_FLAG_KEY) != 0; }
inline bool is_interlaced(const AVFrame& frame) {
  return (frame.flags & AV_FRAME_FLAG_INTERLACED) != 0;
}
inline std::int64_t duration_of(const AVFrame& frame) { return frame.duration; }
#else
constexpr int kH264HighProfile = FF_PROFILE_H264_HIGH;
inline bool is_key_frame(const AVFrame& frame) { return frame.key_frame != 0; }
inline bool is_interlaced(const AVFrame& frame) { return frame.interlaced_frame != 0; }
#if LIBAVUTIL_VERSION_MAJOR >= 58
inline std::int64_t duration_of(const AVFrame& frame) { return frame.duration; }
#else
inline std::int64_t duration_of(const AVFrame& frame) { return frame.pkt_duration; }
#endif
#endif

/// What a muxer hands to a write callback. It is const from FFmpeg 7 on.
#if LIBAVFORMAT_VERSION_MAJOR >= 61
using MuxedByte = const std::uint8_t;
#else
using MuxedByte = std::uint8_t;
#endif

/// Returns `result`, or throws "cannot <what>: <libav's reason>" when it is negative.
int av_check(int result, std::string_view what);

constexpr AVCodecID picture_codec_id(Codec codec) {
  switch (codec) {
    case Codec::kMpeg4: return AV_CODEC_ID_MPEG4;
    case Codec::kH264: return AV_CODEC_ID_H264;
    case Codec::kJpeg: return AV_CODEC_ID_MJPEG;
    default: return AV_CODEC_ID_NONE;
  }
}

/// A context that still has to be filled in and opened.
[[nodiscard]] AvCodec make_codec(const AVCodec* codec);

/// Sets an encoder up for our pictures, with their proportions and colours tagged.
void describe_pictures(AVCodecContext& codec, Size size, Size shape);
/// Refuses pictures past the size limit. `parameters` may be null for a stream with its own
/// headers.
[[nodiscard]] AvCodec open_decoder(AVCodecID id, const AVCodecParameters* parameters = nullptr);

/// Copies `data` into the padded buffer that decoders need.
void fill_packet(AVPacket& packet, ByteView data);

inline ByteView view(const AVPacket& packet) {
  return {packet.data, static_cast<std::size_t>(packet.size)};
}

/// libav's messages would flood the log on damaged input; its error codes say enough.
void silence_libav();
/// Where they do not: the wording of this thread's first errors since the last call, without the
/// values that they would have named. Only once libav is silenced.
[[nodiscard]] std::string take_libav_complaints();

}  // namespace pitlink
