#include "pit/outings/footage/segment_reader.h"

#include "common/outing/segment_writer.h"
#include "common/sys/error.h"
#include "common/sys/media_file.h"

namespace pitlink::pit {
namespace {

// Nothing real comes near these; they keep a damaged number from becoming days of silence.
constexpr std::int64_t kLatestStartMs = 1000LL * 3600 * 24 * 366;
constexpr Duration kLongestSegment = 2h;

}  // namespace

SegmentReader::SegmentReader(const fs::path& path)
    : path_(path), input_(open_media(path, "matroska")) {
  const auto* tag = av_dict_get(input_->metadata, kStartTag, nullptr, 0);
  if (tag == nullptr || input_->nb_streams == 0) fail("{} is not a Pitlink segment", path.string());
  start_ = std::chrono::milliseconds(
      std::clamp<std::int64_t>(std::strtoll(tag->value, nullptr, 10), -1000, kLatestStartMs));
  has_video_ = input_->streams[0]->codecpar->codec_type == AVMEDIA_TYPE_VIDEO;
}

std::optional<Duration> SegmentReader::length() const {
  const Duration length{input_->duration};
  return length > 0us && length <= kLongestSegment ? std::optional(length) : std::nullopt;
}

std::optional<VideoFormat> SegmentReader::video() const {
  const auto& stream = *input_->streams[0];
  const Size size{stream.codecpar->width, stream.codecpar->height};
  if (!has_video_ || size.empty() || !Size{kMaxPictureSide, kMaxPictureSide}.covers(size))
    return std::nullopt;
  const double aspect = stream.sample_aspect_ratio.num > 0
                            ? std::clamp(av_q2d(stream.sample_aspect_ratio), 0.1, 10.0)
                            : 1;
  const double fps = stream.avg_frame_rate.num > 0 && stream.avg_frame_rate.den > 0
                         ? av_q2d(stream.avg_frame_rate)
                         : 30;
  return VideoFormat{stream.codecpar->codec_id == AV_CODEC_ID_H264 ? Codec::kH264 : Codec::kMpeg4,
                     size,
                     {static_cast<int>(std::lround(size.width * aspect)), size.height},
                     fps};
}

void SegmentReader::seek(Duration at) {
  const auto time =
      av_rescale_q((at - start_).count(), kMicroseconds, input_->streams[0]->time_base);
  // A seek lands on a picture, and would pass over sound from before the first.
  if (at - start_ > 1s && av_seek_frame(input_.get(), 0, time - 1, AVSEEK_FLAG_BACKWARD) >= 0)
    return;
  input_ = open_media(path_, "matroska");
}

std::optional<SegmentReader::Packet> SegmentReader::next() {
  for (av_packet_unref(packet_.get()); av_read_frame(input_.get(), packet_.get()) >= 0;
       av_packet_unref(packet_.get())) {
    const auto* stream = input_->streams[packet_->stream_index];
    const int voice = packet_->stream_index - (has_video_ ? 1 : 0);
    const Duration offset{av_rescale_q(packet_->pts, stream->time_base, kMicroseconds)};
    if (voice > 1 || packet_->pts == AV_NOPTS_VALUE || offset < 0us || offset > kLongestSegment)
      continue;
    return Packet{voice < 0 ? Track::kVideo : static_cast<Track>(voice), start_ + offset,
                  packet_.get(), stream};
  }
  return std::nullopt;
}

void SegmentReader::require_no_disk_error() const {
  if (input_->pb->error != AVERROR_EOF) av_check(input_->pb->error, "read " + path_.string());
}

}  // namespace pitlink::pit
