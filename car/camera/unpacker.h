// Turns a camera's frames, in any usable format, into pictures. For one thread.
#pragma once

#include "car/camera/bayer.h"
#include "car/camera/camera_config.h"
#include "car/camera/camera_h264.h"
#include "car/camera/raw_frame.h"
#include "common/video/jpeg_decoder.h"

namespace pitlink::car {

class Unpacker {
 public:
  /// `format` is what the driver returned, and must be usable.
  explicit Unpacker(const RawFormat& format, Fields fields = Fields::kBlend);

  /// Empty when the frame is cut short or damaged. Where it saves work, the picture may be as small
  /// as `least_size`, unless that is empty.
  [[nodiscard]] std::optional<Picture> unpack(const RawFrame& frame, Size least_size = {});
  /// The camera's own H.264 of the last picture, or null.
  [[nodiscard]] std::shared_ptr<const CameraH264Frame> h264() const { return h264_.last_frame(); }
  /// Frames have been lost before the next.
  void note_gap() { h264_.note_gap(); }
  [[nodiscard]] Size size() const { return size_; }

 private:
  struct Plane {
    const std::uint8_t* data = nullptr;
    int stride = 0;
  };
  using Planes = std::array<Plane, kMaxPlanes>;

  [[nodiscard]] std::optional<Planes> find_planes(const RawFrame& frame) const;
  [[nodiscard]] Picture convert(const Planes& planes);
  [[nodiscard]] Picture corrected(const Picture& picture);

  RawFormat format_;
  const PixelFormat& pixels_;
  int row_step_ = 1;
  bool blends_ = false;
  Size size_;
  PicturePool pool_;
  Converter converter_;
  Bayer bayer_;
  JpegDecoder jpeg_;
  CameraH264 h264_;
};

}  // namespace pitlink::car
