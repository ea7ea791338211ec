// Encodes H.264 with no delay and no B-frames, in hardware where one opens. Not thread-safe.
#pragma once

#include <memory>
#include <string>

#include "common/sys/libav.h"
#include "common/video/picture.h"
#include "proto/media.h"

namespace pitlink {

enum class H264Engine : std::uint8_t { kAuto, kV4l2, kVaapi, kX264 };

class V4l2Encoder;

class H264Encoder {
 public:
  struct Effort {
    double fps = 30;
    /// What a frame may take on average. With 0, `quantizer` fixes the quality instead.
    std::size_t frame_bytes = 0;
    int quantizer = 0;  ///< On MPEG-4's scale, as is `quantizer()`.
    bool key = false;
    /// With `frame_bytes`: bytes are not spent on more quality than this.
    int finest_quantizer = 0;
  };

  /// An engine that does not open, or fails later, gives way to x264 for good. One that only
  /// refuses a size is tried again at the next.
  explicit H264Encoder(H264Engine wanted = H264Engine::kAuto);
  H264Encoder(H264Encoder&& other) noexcept;
  H264Encoder& operator=(H264Encoder&& other) noexcept;
  ~H264Encoder();

  /// Each key frame carries the stream's headers. The result's data lives until the next call.
  [[nodiscard]] CodedPicture encode(const Picture& picture, const Effort& effort);
  /// What the last frame really had.
  [[nodiscard]] int quantizer() const { return quantizer_; }
  /// Which engine is in use, and why if it is not the one that was wanted.
  [[nodiscard]] std::string description() const;

 private:
  [[nodiscard]] ByteView encode_on_engine(const Picture& picture, const Effort& effort);
  [[nodiscard]] ByteView encode_on_v4l2(const Picture& picture, const Effort& effort);
  void give_up_engine(const std::runtime_error& error, Size size);
  [[nodiscard]] bool must_reopen(const Picture& picture, const Effort& effort) const;
  void open(const Picture& picture, const Effort& effort);
  void limit_rate(const Effort& effort);
  void send(const Picture& picture, bool key);
  void receive();

  H264Engine wanted_;
  H264Engine engine_;
  std::string given_up_;
  Size refused_size_;
  std::unique_ptr<V4l2Encoder> v4l2_;
  AvCodec codec_;
  Effort opened_for_;
  Size size_;
  Size shape_;
  Time opened_at_;
  AvFrame frame_{av_frame_alloc()};
  AvPacket packet_{av_packet_alloc()};
  Bytes headers_;
  Bytes joined_;
  std::int64_t frames_ = 0;
  int quantizer_ = 0;
};

}  // namespace pitlink
