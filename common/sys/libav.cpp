#include "common/sys/libav.h"

extern "C" {
#include <libavutil/avstring.h>
}

#include <algorithm>
#include <array>
#include <utility>

#include "common/sys/error.h"

namespace pitlink {
namespace {

thread_local std::array<char, 512> complaints{};

}  // namespace

int av_check(int result, std::string_view what) {
  if (result >= 0) return result;
  std::array<char, AV_ERROR_MAX_STRING_SIZE> text{};
  av_strerror(result, text.data(), text.size());
  text[0] = static_cast<char>(std::tolower(text[0]));
  fail("cannot {}: {}", what, text.data());
}

AvCodec make_codec(const AVCodec* codec) {
  if (codec == nullptr) fail("this libavcodec lacks a codec that is needed");
  AvCodec context(avcodec_alloc_context3(codec));
  if (!context) throw std::bad_alloc();
  return context;
}

void describe_pictures(AVCodecContext& codec, Size size, Size shape) {
  codec.width = size.width;
  codec.height = size.height;
  av_reduce(&codec.sample_aspect_ratio.num, &codec.sample_aspect_ratio.den,
            std::int64_t{shape.width} * size.height, std::int64_t{shape.height} * size.width, 255);
  codec.pix_fmt = AV_PIX_FMT_YUV420P;
  codec.color_range = AVCOL_RANGE_MPEG;
  codec.colorspace = AVCOL_SPC_SMPTE170M;
}

AvCodec open_decoder(AVCodecID id, const AVCodecParameters* parameters) {
  auto context = make_codec(avcodec_find_decoder(id));
  if (parameters != nullptr) {
    av_check(avcodec_parameters_to_context(context.get(), parameters), "set up the decoder");
  } else {
    context->flags |= AV_CODEC_FLAG_LOW_DELAY;
  }
  context->max_pixels = std::int64_t{kMaxPictureSide} * kMaxPictureSide;
  av_check(avcodec_open2(context.get(), nullptr, nullptr), "open the decoder");
  return context;
}

void fill_packet(AVPacket& packet, ByteView data) {
  av_packet_unref(&packet);
  av_check(av_new_packet(&packet, static_cast<int>(data.size())), "hold a packet");
  std::ranges::copy(data, packet.data);
}

void silence_libav() {
  av_log_set_level(AV_LOG_QUIET);
  av_log_set_callback([](void* /*source*/, int level, const char* wording, va_list /*values*/) {
    if (level <= AV_LOG_ERROR) av_strlcat(complaints.data(), wording, complaints.size());
  });
}

std::string take_libav_complaints() { return std::exchange(complaints, {}).data(); }

}  // namespace pitlink
