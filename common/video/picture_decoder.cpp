#include "common/video/picture_decoder.h"

namespace pitlink {

std::optional<Picture> PictureDecoder::decode(const CodedPicture& coded) {
  const auto id = picture_codec_id(coded.codec);
  if (id == AV_CODEC_ID_NONE) return std::nullopt;
  if (!decoder_ || coded.codec != codec_) {
    decoder_ = open_decoder(id);
    decoder_->err_recognition = coded.codec == Codec::kJpeg ? 0 : AV_EF_EXPLODE;
    codec_ = coded.codec;
  }
  fill_packet(*packet_, coded.data);
  if (avcodec_send_packet(decoder_.get(), packet_.get()) < 0 ||
      avcodec_receive_frame(decoder_.get(), frame_.get()) < 0 || frame_->decode_error_flags != 0 ||
      Size{frame_->width, frame_->height} != coded.size) {
    decoder_.reset();
    return std::nullopt;
  }
  auto picture = converter_.to_picture(*frame_);
  picture.captured = coded.captured;
  picture.shape = coded.shape;
  return picture;
}

}  // namespace pitlink
