#include "pit/outings/footage/footage.h"

namespace pitlink::pit {
namespace {

constexpr Duration kSameFrame = 10ms;

}  // namespace

std::optional<Footage::Frame> Footage::at(Duration at) {
  // Further than a key frame's distance, seeking beats decoding on.
  constexpr Duration kNear = 1s;
  if (barren_ || timeline_.spans.empty()) return std::nullopt;
  if (!current_ || at < current_->at || (upcoming_ && at - upcoming_->at > kNear)) jump(at);
  while (upcoming_ && (upcoming_->at <= at || !current_)) (void)next();
  barren_ = !current_;
  return current_;
}

std::optional<Footage::Frame> Footage::next() {
  if (!upcoming_) return std::nullopt;
  current_ = std::exchange(upcoming_, decode());
  return current_;
}

void Footage::jump(Duration at) {
  current_.reset();
  // A span's first picture may lie just after `at`; the one wanted then ends an earlier span.
  for (auto span = timeline_.span_at(at);; --span) {
    if (span > 0 && !timeline_.spans[span].video) continue;
    cursor_.seek(span, at);
    decoded_to_ = Duration::min();
    upcoming_ = decode();
    if (span == 0 || (upcoming_ && upcoming_->at <= at)) return;
  }
}

std::optional<Footage::Frame> Footage::decode() {
  while (const auto packet = cursor_.next()) {
    if (packet->opens_span) decoder_.reset();
    if (!packet->span->video) cursor_.skip_span();
    if (packet->track != Track::kVideo || !packet->span->video || (!decoder_ && !packet->key()))
      continue;
    // No frame is held back for reordering. MPEG-4's key frames carry all that a decoder needs.
    const auto* codec = packet->stream->codecpar;
    if (!decoder_)
      decoder_ = open_decoder(picture_codec_id(packet->span->video->codec),
                              codec->codec_id == AV_CODEC_ID_H264 ? codec : nullptr);
    if (avcodec_send_packet(decoder_.get(), packet->data) < 0 ||
        avcodec_receive_frame(decoder_.get(), frame_.get()) < 0)
      continue;
    // The two copies of one frame may be stamped a little apart.
    const bool other_copy = std::exchange(origin_, packet->span->origin) != packet->span->origin;
    if (other_copy) decoded_to_ += kSameFrame;
    if (!packet->used() || packet->at <= decoded_to_) continue;
    decoded_to_ = packet->at;
    auto picture = converter_.to_picture(*frame_);
    picture.shape = packet->span->video->shape;
    return Frame{std::move(picture), packet->at, packet->span->origin};
  }
  return std::nullopt;
}

}  // namespace pitlink::pit
