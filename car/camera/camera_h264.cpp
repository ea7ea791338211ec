#include "car/camera/camera_h264.h"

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
  return picture;
}

}  // namespace pitlink::car
