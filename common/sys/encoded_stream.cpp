#include "common/sys/encoded_stream.h"

#include "common/sys/error.h"

namespace pitlink {

EncodedStream::EncodedStream(AVFormatContext& muxer, AvCodec codec, const std::string& destination)
    : muxer_(muxer),
      codec_(std::move(codec)),
      stream_(avformat_new_stream(&muxer, nullptr)),
      writing_("write " + destination) {
  if (stream_ == nullptr) throw std::bad_alloc();
  if ((muxer.oformat->flags & AVFMT_GLOBALHEADER) != 0)
    codec_->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  av_check(avcodec_open2(codec_.get(), nullptr, nullptr), "open an encoder for " + destination);
  av_check(avcodec_parameters_from_context(stream_->codecpar, codec_.get()), writing_);
  stream_->time_base = codec_->time_base;
}

void EncodedStream::encode(const AVFrame* frame) {
  av_check(avcodec_send_frame(codec_.get(), frame), writing_);
  while (true) {
    const int result = avcodec_receive_packet(codec_.get(), packet_.get());
    if (result == AVERROR(EAGAIN) || result == AVERROR_EOF) return;
    av_check(result, writing_);
    // Without a duration, an MP4's edit list would end just before the last picture.
    if (codec_->codec_type == AVMEDIA_TYPE_VIDEO)
      packet_->duration = av_rescale_q(1, av_inv_q(codec_->framerate), codec_->time_base);
    packet_->stream_index = stream_->index;
    av_packet_rescale_ts(packet_.get(), codec_->time_base, stream_->time_base);
    av_check(av_interleaved_write_frame(&muxer_, packet_.get()), writing_);
  }
}

AvCodec make_x264(Size size, double fps) {
  const auto* x264 = avcodec_find_encoder_by_name("libx264");
  if (x264 == nullptr) fail("this libavcodec has no H.264 encoder");
  auto codec = make_codec(x264);
  describe_pictures(*codec, size, size);
  codec->time_base = kMilliseconds;
  codec->framerate = av_d2q(fps, 100'000);
  codec->gop_size = 60;
  codec->thread_count = 0;
  return codec;
}

AvCodec make_aac(int sample_rate) {
  auto codec = make_codec(avcodec_find_encoder(AV_CODEC_ID_AAC));
  codec->sample_fmt = AV_SAMPLE_FMT_FLTP;
  codec->sample_rate = sample_rate;
  codec->time_base = {1, sample_rate};
  codec->bit_rate = 96'000;
  av_channel_layout_default(&codec->ch_layout, 1);
  return codec;
}

AvFrame make_sound_frame(const AVCodecContext& codec) {
  AvFrame frame(av_frame_alloc());
  frame->format = codec.sample_fmt;
  frame->nb_samples = codec.frame_size;
  frame->pts = 0;
  av_channel_layout_default(&frame->ch_layout, 1);
  av_check(av_frame_get_buffer(frame.get(), 0), "hold sound");
  return frame;
}

std::span<float> samples_of(AVFrame& frame) {
  av_check(av_frame_make_writable(&frame), "hold sound");
  return {reinterpret_cast<float*>(frame.data[0]), static_cast<std::size_t>(frame.nb_samples)};
}

}  // namespace pitlink
