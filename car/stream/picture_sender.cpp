#include "car/stream/picture_sender.h"

namespace pitlink::car {

void PictureSender::send(CodedPicture& coded, Supplier supplier) {
  const std::scoped_lock lock(mutex_);
  if (supplier != supplier_) {
    // The two encoders run side by side, so the one that has been replaced may finish last.
    if (!coded.key || coded.captured <= captured_) return;
    supplier_ = supplier;
  }
  // The link may have resumed while this frame was being encoded, and lost the one it builds on.
  const int resumptions = channel_.state().resumptions;
  if (!coded.key && resumptions != key_resumptions_) {
    broken_ = true;
    return;
  }
  captured_ = coded.captured;
  coded.sequence = sequence_++;
  if (coded.key) {
    key_sequence_ = coded.sequence;
    key_resumptions_ = resumptions;
    broken_ = false;
  }
  message_.clear();
  coded.write(message_);
  if (!channel_.send(id_, message_)) broken_ = true;
}

void PictureSender::request_key_frame(std::uint32_t sequence) {
  const std::scoped_lock lock(mutex_);
  // A complaint about a frame from before the latest key frame has been answered already.
  if (static_cast<std::int32_t>(sequence - key_sequence_) >= 0) broken_ = true;
}

bool PictureSender::follows_on(Supplier supplier) const {
  const std::scoped_lock lock(mutex_);
  return supplier == supplier_ && !broken_;
}

bool PictureSender::broken() const {
  const std::scoped_lock lock(mutex_);
  return broken_;
}

}  // namespace pitlink::car
