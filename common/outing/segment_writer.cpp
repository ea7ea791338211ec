#include "common/outing/segment_writer.h"

#include <algorithm>
#include <cmath>

#include "common/audio/sound.h"
#include "common/outing/seal.h"
#include "common/video/bitstream.h"

namespace pitlink {
namespace {

constexpr int kIoBuffer = 32768;

int collect(void* unwritten, MuxedByte* data, int size) {
  auto& bytes = *static_cast<Bytes*>(unwritten);
  bytes.insert(bytes.end(), data, data + size);
  return size;
}

/// A camera's own H.264 may have another matrix or range. Leaves what the stream does not say.
void take_colours_of_stream(ByteView key_frame, AVCodecParameters& codec) {
  const auto* h264 = avcodec_find_decoder(AV_CODEC_ID_H264);
  auto* decoder = avcodec_alloc_context3(h264);
  auto* packet = av_packet_alloc();
  // The headers and the start of the first slice are enough.
  const auto start = key_frame.first(
      std::min(key_frame.size(), stream_headers(Codec::kH264, key_frame).size() + 256));
  if (decoder != nullptr && packet != nullptr && avcodec_open2(decoder, h264, nullptr) == 0 &&
      av_new_packet(packet, static_cast<int>(start.size())) == 0) {
    decoder->error_concealment = 0;
    decoder->log_level_offset = AV_LOG_TRACE;
    std::ranges::copy(start, packet->data);
    avcodec_send_packet(decoder, packet);
    if (decoder->colorspace != AVCOL_SPC_UNSPECIFIED) codec.color_space = decoder->colorspace;
    if (decoder->color_range != AVCOL_RANGE_UNSPECIFIED) codec.color_range = decoder->color_range;
  }
  av_packet_free(&packet);
  avcodec_free_context(&decoder);
}

}  // namespace

void SegmentWriter::FreeIo::operator()(AVIOContext* io) const {
  av_freep(static_cast<void*>(&io->buffer));
  avio_context_free(&io);
}

SegmentWriter::SegmentWriter(const fs::path& path, Duration start, const TrackPacket* first_picture)
    : file_(path), start_(std::chrono::floor<std::chrono::milliseconds>(start)) {
  AVFormatContext* muxer = nullptr;
  av_check(avformat_alloc_output_context2(&muxer, nullptr, "matroska", nullptr), "start a segment");
  muxer_.reset(muxer);
  io_.reset(avio_alloc_context(static_cast<std::uint8_t*>(av_malloc(kIoBuffer)), kIoBuffer, 1,
                               &unwritten_, nullptr, collect, nullptr));
  muxer->pb = io_.get();
  if (first_picture != nullptr) add_video(*first_picture);
  describe_voice(*avformat_new_stream(muxer, nullptr), "driver", true);
  describe_voice(*avformat_new_stream(muxer, nullptr), "pit", false);
  av_dict_set_int(&muxer->metadata, kStartTag, whole_ms(start_), 0);
  AVDictionary* options = nullptr;
  // Clusters end at each sync and each key frame, not at the muxer's much smaller default size.
  av_dict_set_int(&options, "cluster_size_limit", 4 << 20, 0);
  const int result = avformat_write_header(muxer, &options);
  av_dict_free(&options);
  av_check(result, "start a segment");
}

void SegmentWriter::add_video(const TrackPacket& key_frame) {
  const auto& format = video_.emplace(key_frame.format);
  auto* stream = avformat_new_stream(muxer_.get(), nullptr);
  auto& codec = *stream->codecpar;
  codec.codec_type = AVMEDIA_TYPE_VIDEO;
  codec.codec_id = picture_codec_id(format.codec);
  codec.width = format.size.width;
  codec.height = format.size.height;
  codec.color_range = AVCOL_RANGE_MPEG;
  codec.color_space = AVCOL_SPC_SMPTE170M;
  if (format.codec == Codec::kH264) take_colours_of_stream(key_frame.data, codec);
  av_reduce(&codec.sample_aspect_ratio.num, &codec.sample_aspect_ratio.den,
            std::int64_t{format.shape.width} * codec.height,
            std::int64_t{format.shape.height} * codec.width, 255);
  stream->sample_aspect_ratio = codec.sample_aspect_ratio;
  stream->avg_frame_rate = av_d2q(format.fps, 100'000);
  stream->disposition = AV_DISPOSITION_DEFAULT;
  const auto headers = stream_headers(format.codec, key_frame.data);
  codec.extradata =
      static_cast<std::uint8_t*>(av_mallocz(headers.size() + AV_INPUT_BUFFER_PADDING_SIZE));
  codec.extradata_size = static_cast<int>(headers.size());
  std::ranges::copy(headers, codec.extradata);
}

void describe_voice(AVStream& stream, const char* title, bool plays_by_default) {
  stream.codecpar->codec_type = AVMEDIA_TYPE_AUDIO;
  stream.codecpar->codec_id = AV_CODEC_ID_MP3;
  stream.codecpar->sample_rate = kSoundRate;
  stream.codecpar->frame_size = static_cast<int>(samples_in(kSoundFrame));
  av_channel_layout_default(&stream.codecpar->ch_layout, 1);
  stream.disposition = plays_by_default ? AV_DISPOSITION_DEFAULT : 0;
  av_dict_set(&stream.metadata, "title", title, 0);
}

void SegmentWriter::write(const TrackPacket& packet) {
  const bool video = packet.track == Track::kVideo;
  // A key frame opens its cluster, so that the index can point at it.
  if (video && packet.key) end_cluster();
  const auto ms = std::max<std::int64_t>(whole_ms(packet.at - start_), 0);
  packet_->stream_index = video ? 0 : static_cast<int>(packet.track) + (video_ ? 1 : 0);
  packet_->pts = packet_->dts = video ? video_time(ms) : ms;
  packet_->flags = packet.key ? AV_PKT_FLAG_KEY : 0;
  packet_->data = const_cast<std::uint8_t*>(packet.data.data());
  packet_->size = static_cast<int>(packet.data.size());
  av_check(av_write_frame(muxer_.get(), packet_.get()), "add to a segment");
}

std::int64_t SegmentWriter::video_time(std::int64_t ms) {
  // Tools round times to the nominal rate, and complain or drop a frame when jitter puts two on
  // one tick. A few milliseconds' nudge avoids that.
  constexpr std::int64_t kLargestNudge = 20;
  const double tick_ms = video_ && video_->fps > 0 ? 1000 / video_->fps : 1;
  const double last_tick = std::round(static_cast<double>(last_video_ms_) / tick_ms + 1e-3);
  const auto next_tick_from = static_cast<std::int64_t>((last_tick + 0.5) * tick_ms) + 2;
  if (last_video_ms_ >= 0 && next_tick_from - ms <= kLargestNudge)
    ms = std::max(ms, next_tick_from);
  return last_video_ms_ = std::max(ms, last_video_ms_ + 1);
}

void SegmentWriter::end_cluster() {
  av_check(av_write_frame(muxer_.get(), nullptr), "add to a segment");
  avio_flush(io_.get());
}

void SegmentWriter::sync() {
  end_cluster();
  store();
}

void SegmentWriter::store() {
  file_.append(unwritten_);
  unwritten_.clear();
}

void SegmentWriter::close() {
  // The muxer holds back its latest packet of sound until the next, or this.
  av_check(av_write_trailer(muxer_.get()), "end a segment");
  avio_flush(io_.get());
  store();
  seal_segment(file_.file(), Trust::kJustWritten);
}

}  // namespace pitlink
