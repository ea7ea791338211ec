#include "common/sys/media_file.h"

#include "common/sys/error.h"

namespace pitlink {

AvInput open_media(const fs::path& path, const char* format) {
  AVFormatContext* context = nullptr;
  const auto* demuxer = format != nullptr ? av_find_input_format(format) : nullptr;
  av_check(avformat_open_input(&context, ("file:" + path.string()).c_str(), demuxer, nullptr),
           "open " + path.string());
  return AvInput(context);
}

MediaFile::MediaFile(const fs::path& path, AVMediaType type) : input_(open_media(path)) {
  av_check(avformat_find_stream_info(input_.get(), nullptr), "read " + path.string());
  const int index = av_find_best_stream(input_.get(), type, -1, -1, nullptr, 0);
  if (index < 0)
    fail("{} holds no {}", path.string(), type == AVMEDIA_TYPE_VIDEO ? "video" : "sound");
  stream_ = input_->streams[index];
  decoder_ = open_decoder(stream_->codecpar->codec_id, stream_->codecpar);
}

const AVFrame* MediaFile::next() {
  while (avcodec_receive_frame(decoder_.get(), frame_.get()) < 0) {
    if (drained_) return nullptr;
    drained_ = av_read_frame(input_.get(), packet_.get()) < 0;
    // A damaged packet is passed over: the rest of the file still plays.
    if (drained_ || packet_->stream_index == stream_->index) {
      avcodec_send_packet(decoder_.get(), drained_ ? nullptr : packet_.get());
    }
    av_packet_unref(packet_.get());
  }
  return frame_.get();
}

double MediaFile::fps() const {
  const auto rate = av_guess_frame_rate(input_.get(), stream_, nullptr);
  return rate.num > 0 && rate.den > 0 && av_q2d(rate) <= 240 ? av_q2d(rate) : 25;
}

}  // namespace pitlink
