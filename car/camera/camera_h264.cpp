#include "car/camera/camera_h264.h"

#include "common/video/bitstream.h"

namespace pitlink::car {

std::optional<Picture> CameraH264::decode(ByteView frame, Time captured) {
  if (!decoder_) {
    decoder_ = open_decoder(AV_CODEC_ID_H264);
    decoder_->flags &= ~AV_CODEC_FLAG_LOW_DELAY;
  }
  if (frame.empty()) return std::nullopt;
  fill_packet(*packet_, frame);
  packet_->pts = captured.time_since_epoch().count();
  if (avcodec_send_packet(decoder_.get(), packet_.get()) < 0) intact_ = false;
  std::optional<Picture> picture;
  while (avcodec_receive_frame(decoder_.get(), frame_.get()) >= 0) {
    intact_ = (intact_ || is_key_frame(*frame_)) && frame_->decode_error_flags == 0;
    if (!intact_) continue;
    picture = converter_.to_picture(*frame_);
    // Frames were stamped in the order of coding, and time must not run backwards.
    const auto stamp = frame_->pts == AV_NOPTS_VALUE ? captured : Time(Duration(frame_->pts));
    picture->captured = latest_ = stamp > latest_ ? stamp : captured;
  }
  keep(frame);
  return picture;
}

void CameraH264::keep(ByteView frame) {
  const auto headers = stream_headers(Codec::kH264, frame);
  if (!headers.empty()) headers_.assign(headers.begin(), headers.end());
  last_frame_.reset();
  if (!holds_h264_picture(frame)) return;
  ++frames_;
  if (decoder_->has_b_frames > 0 || headers_.empty()) return;
  CameraH264Frame kept{.key = is_h264_key_frame(frame), .number = frames_};
  // A camera may give its headers only once.
  if (kept.key && headers.empty()) kept.data = headers_;
  kept.data.insert(kept.data.end(), frame.begin(), frame.end());
  last_frame_ = std::make_shared<const CameraH264Frame>(std::move(kept));
}

}  // namespace pitlink::car
