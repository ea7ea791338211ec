// Numbers and sends one stream of live video, which two encoders may supply in turn. It lets no
// frame through that the pit could not decode. Any thread.
#pragma once

#include <mutex>

#include "common/net/channel.h"
#include "proto/media.h"

namespace pitlink::car {

class PictureSender {
 public:
  enum class Supplier : std::uint8_t { kLiveEncoder, kRecording };

  PictureSender(Channel& channel, Id id) : channel_(channel), id_(id) {}

  /// Gives the frame its number, if it goes. Only a key frame can take the stream over.
  void send(CodedPicture& coded, Supplier supplier);
  /// The pit could not decode this frame.
  void request_key_frame(std::uint32_t sequence);
  /// False when nothing but a key frame from this supplier would be of use to the pit.
  [[nodiscard]] bool follows_on(Supplier supplier) const;
  /// True from a refused or withheld frame or the pit's complaint until the next key frame.
  [[nodiscard]] bool broken() const;

 private:
  Channel& channel_;
  Id id_;
  mutable std::mutex mutex_;
  Bytes message_;
  Supplier supplier_ = Supplier::kLiveEncoder;
  bool broken_ = false;
  Time captured_;
  std::uint32_t sequence_ = 0;
  std::uint32_t key_sequence_ = 0;
  int key_resumptions_ = 0;  ///< The link's count when the latest key frame went.
};

}  // namespace pitlink::car
