#include "common/sys/media_file.h"

#include <algorithm>
#include <cstring>

#include "common/sys/error.h"

namespace pitlink {
namespace {

/// libav may rank a cover or a thumbnail first. That is shown only if there is nothing else.
AVStream* main_stream(AVFormatContext& input, AVMediaType type) {
  const int best = av_find_best_stream(&input, type, -1, -1, nullptr, 0);
  if (best < 0) return nullptr;
  const auto moves = [&](const AVStream* stream) {
    return stream->codecpar->codec_type == type &&
           (stream->disposition & AV_DISPOSITION_ATTACHED_PIC) == 0;
  };
  const std::span streams(input.streams, input.nb_streams);
  const auto moving = std::ranges::find_if(streams, moves);
  return moves(streams[best]) || moving == streams.end() ? streams[best] : *moving;
}

ByteView display_matrix_of(const AVStream& stream) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)
  const auto* side =
      av_packet_side_data_get(stream.codecpar->coded_side_data, stream.codecpar->nb_coded_side_data,
                              AV_PKT_DATA_DISPLAYMATRIX);
  return side != nullptr ? ByteView(side->data, side->size) : ByteView();
#else
  std::size_t size = 0;
  const auto* data = av_stream_get_side_data(&stream, AV_PKT_DATA_DISPLAYMATRIX, &size);
  return {data, size};
#endif
}

void read_matrix(ByteView bytes, DisplayMatrix& matrix) {
  if (bytes.size() >= sizeof matrix) std::memcpy(matrix.data(), bytes.data(), sizeof matrix);
}

}  // namespace

AvInput open_media(const fs::path& path, const char* format) {
  AVFormatContext* context = nullptr;
  const auto* demuxer = format != nullptr ? av_find_input_format(format) : nullptr;
  av_check(avformat_open_input(&context, ("file:" + path.string()).c_str(), demuxer, nullptr),
           "open " + path.string());
  return AvInput(context);
}

MediaFile::MediaFile(const fs::path& path, AVMediaType type) : input_(open_media(path)) {
  av_check(avformat_find_stream_info(input_.get(), nullptr), "read " + path.string());
  stream_ = main_stream(*input_, type);
  if (stream_ == nullptr)
    fail("{} holds no {}", path.string(), type == AVMEDIA_TYPE_VIDEO ? "video" : "sound");
  read_matrix(display_matrix_of(*stream_), matrix_);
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
  frame_->sample_aspect_ratio = av_guess_sample_aspect_ratio(input_.get(), stream_, frame_.get());
  // A photo's orientation, or one inside H.264, comes with the frame.
  if (const auto* side = av_frame_get_side_data(frame_.get(), AV_FRAME_DATA_DISPLAYMATRIX))
    read_matrix({side->data, side->size}, matrix_);
  return frame_.get();
}

double MediaFile::fps() const {
  // Where the rate varies, the first may be only the unit of the file's times.
  for (const auto rate :
       {av_guess_frame_rate(input_.get(), stream_, nullptr), stream_->avg_frame_rate}) {
    if (rate.num > 0 && rate.den > 0 && av_q2d(rate) <= 240) return av_q2d(rate);
  }
  return 25;
}

}  // namespace pitlink
