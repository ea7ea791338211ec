// Drives a V4L2 memory-to-memory encoder, such as the Raspberry Pi 4's. For one thread.
//
// libavcodec's wrapper gives a frame only when it is handed the next picture, and sets the bitrate
// only on opening. Here one picture goes in, and its frame is waited for.
#pragma once

#include "common/sys/file.h"
#include "common/video/picture.h"
#include "common/video/v4l2_queue.h"

namespace pitlink {

/// The encoder works, but not at this size.
struct SizeRefused : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class V4l2Encoder {
 public:
  struct Setup {
    std::uint32_t codec = V4L2_PIX_FMT_H264;
    Size size;
    double fps = 30;
    int bits_per_second = 0;
    int finest_qp = 0;
    int coarsest_qp = 0;
  };

  /// Takes the first device that encodes into that codec. Throws when there is none.
  explicit V4l2Encoder(const Setup& setup);

  /// From the next frame on, with no key frame.
  void set_bitrate(int bits_per_second);
  /// False when the driver does not take the request. The first frame is always a key frame.
  bool ask_for_key_frame();
  /// With any headers that came before it. Lives until the next call. Throws when the device fails
  /// or hangs.
  [[nodiscard]] ByteView encode(const Picture& picture);

 private:
  [[nodiscard]] bool open_node(const fs::path& node);
  void set_formats();
  void set_controls();
  bool set_control(std::uint32_t id, int value);
  [[nodiscard]] unsigned free_picture_buffer(Time deadline);
  void fill(std::span<std::uint8_t> buffer, const Picture& picture) const;
  void collect_frame(Time deadline);

  Setup setup_;
  Descriptor device_;
  std::optional<V4l2Queue> pictures_;  ///< V4L2 calls this one "output",
  std::optional<V4l2Queue> frames_;    ///< and this one "capture".
  V4l2Queue::Format layout_;
  std::vector<unsigned> free_;
  std::int64_t count_ = 0;
  Bytes frame_;
};

}  // namespace pitlink
