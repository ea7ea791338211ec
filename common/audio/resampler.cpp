#include "common/audio/resampler.h"

extern "C" {
#include <libswresample/swresample.h>
}

#include "common/sys/libav.h"

namespace pitlink {

Sound Resampler::convert(Sound interleaved, int rate, int channels) {
  if (rate == out_rate_) return interleaved;
  const auto* plane = reinterpret_cast<const std::uint8_t*>(interleaved.data());
  return run({AV_SAMPLE_FMT_FLT, rate, channels}, &plane,
             static_cast<int>(interleaved.size()) / channels);
}

Sound Resampler::convert(const AVFrame& frame) {
  return run({frame.format, frame.sample_rate, frame.ch_layout.nb_channels},
             const_cast<const std::uint8_t**>(frame.extended_data), frame.nb_samples);
}

Sound Resampler::run(const Format& format, const std::uint8_t** planes, int frames) {
  if (format != format_) {
    format_ = {};
    AVChannelLayout layout;
    av_channel_layout_default(&layout, format.channels);
    SwrContext* made = nullptr;
    av_check(swr_alloc_set_opts2(&made, &layout, AV_SAMPLE_FMT_FLT, out_rate_, &layout,
                                 static_cast<AVSampleFormat>(format.sample_format), format.rate, 0,
                                 nullptr),
             "convert this sound");
    context_ = Handle<SwrContext, swr_free>(made);
    av_check(swr_init(made), "convert this sound");
    format_ = format;
  }
  const int room = av_check(swr_get_out_samples(context_.get(), frames), "convert sound");
  out_.resize(static_cast<std::size_t>(room + 1) * format.channels);
  auto* out = reinterpret_cast<std::uint8_t*>(out_.data());
  const int made =
      av_check(swr_convert(context_.get(), &out, room, planes, frames), "convert sound");
  return Sound(out_).first(static_cast<std::size_t>(made) * format.channels);
}

}  // namespace pitlink
