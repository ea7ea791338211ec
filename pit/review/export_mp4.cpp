extern "C" {
#include <libavutil/opt.h>
}

#include "common/sys/error.h"
#include "common/video/scaler.h"
#include "pit/review/export_file.h"
#include "pit/review/footage.h"
#include "pit/review/voices.h"

namespace pitlink::pit {
namespace {

/// An encoder and the stream that it feeds.
class EncodedStream {
 public:
  EncodedStream(ExportFile& file, AvCodec codec)
      : file_(file), codec_(std::move(codec)), stream_(file.add_stream()) {
    codec_->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    av_check(avcodec_open2(codec_.get(), nullptr, nullptr), "open an encoder for the export");
    av_check(avcodec_parameters_from_context(stream_.codecpar, codec_.get()), "start the export");
    stream_.time_base = codec_->time_base;
  }

  /// Null drains the encoder.
  void encode(const AVFrame* frame) {
    av_check(avcodec_send_frame(codec_.get(), frame), "encode the export");
    while (avcodec_receive_packet(codec_.get(), packet_.get()) >= 0) {
      // Without a duration, the MP4's edit list would end just before the last picture.
      if (codec_->codec_type == AVMEDIA_TYPE_VIDEO)
        packet_->duration = av_rescale_q(1, av_inv_q(codec_->framerate), codec_->time_base);
      file_.write(*packet_, stream_, codec_->time_base);
    }
  }

  [[nodiscard]] const AVCodecContext& codec() const { return *codec_; }

 private:
  ExportFile& file_;
  AvCodec codec_;
  AVStream& stream_;
  AvPacket packet_{av_packet_alloc()};
};

AvCodec h264_for(const VideoFormat& format) {
  const auto* x264 = avcodec_find_encoder_by_name("libx264");
  if (x264 == nullptr) fail("this libavcodec has no H.264 encoder; export to .mkv instead");
  auto codec = make_codec(x264);
  // Square pixels: phones ignore anything else.
  const auto size = even({std::min(format.shape.width, kMaxPictureSide), format.shape.height});
  codec->width = size.width;
  codec->height = size.height;
  codec->pix_fmt = AV_PIX_FMT_YUV420P;
  codec->color_range = AVCOL_RANGE_MPEG;
  codec->colorspace = AVCOL_SPC_SMPTE170M;
  codec->time_base = kMilliseconds;
  codec->framerate = av_d2q(format.fps, 100'000);
  codec->gop_size = 60;
  codec->thread_count = 0;
  av_opt_set(codec->priv_data, "preset", "veryfast", 0);
  av_opt_set(codec->priv_data, "crf", "21", 0);
  return codec;
}

AvCodec aac() {
  auto codec = make_codec(avcodec_find_encoder(AV_CODEC_ID_AAC));
  codec->sample_fmt = AV_SAMPLE_FMT_FLTP;
  codec->sample_rate = kSoundRate;
  codec->time_base = {1, kSoundRate};
  codec->bit_rate = 96'000;
  av_channel_layout_default(&codec->ch_layout, 1);
  return codec;
}

class SoundWriter {
 public:
  SoundWriter(const Timeline& timeline, ExportFile& file)
      : file_(file), voices_(timeline, file.range().from), stream_(file, aac()) {
    frame_->format = AV_SAMPLE_FMT_FLTP;
    frame_->nb_samples = stream_.codec().frame_size;
    frame_->pts = 0;
    av_channel_layout_default(&frame_->ch_layout, 1);
    av_check(av_frame_get_buffer(frame_.get(), 0), "hold sound");
  }

  void write_until(Duration at) {
    for (; file_.range().from + duration_of(frame_->pts) < at; frame_->pts += frame_->nb_samples) {
      av_check(av_frame_make_writable(frame_.get()), "hold sound");
      voices_.read({reinterpret_cast<float*>(frame_->data[0]),
                    static_cast<std::size_t>(frame_->nb_samples)});
      stream_.encode(frame_.get());
      file_.reached(file_.range().from + duration_of(frame_->pts));
    }
  }
  void drain() { stream_.encode(nullptr); }

 private:
  ExportFile& file_;
  Voices voices_;
  EncodedStream stream_;
  AvFrame frame_{av_frame_alloc()};
};

void write_pictures(const Timeline& timeline, TimeRange range, EncodedStream& video,
                    SoundWriter& sound) {
  Footage footage(timeline);
  Scaler scaler;
  std::int64_t last_ms = -1;
  for (auto frame = footage.at(range.from); frame && frame->at < range.to; frame = footage.next()) {
    sound.write_until(frame->at);
    const auto picture = scaler.scale(frame->picture, {video.codec().width, video.codec().height});
    const AvFrame input(av_frame_clone(picture.frame.get()));
    input->pts = last_ms =
        last_ms < 0 ? 0 : std::max(whole_ms(frame->at - range.from), last_ms + 1);
    input->pict_type = AV_PICTURE_TYPE_NONE;
    input->sample_aspect_ratio = {1, 1};
    video.encode(input.get());
  }
  video.encode(nullptr);
}

}  // namespace

void write_mp4(const Timeline& timeline, ExportFile& file) {
  std::optional<EncodedStream> video;
  if (const auto format = main_format(timeline, file.range()))
    video.emplace(file, h264_for(*format));
  SoundWriter sound(timeline, file);
  file.begin();
  if (video) write_pictures(timeline, file.range(), *video, sound);
  sound.write_until(file.range().to);
  sound.drain();
}

}  // namespace pitlink::pit
