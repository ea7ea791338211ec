// The cameras' pixel formats that the car can use, and how each becomes a picture.
#pragma once

#include <linux/videodev2.h>

#include <optional>

#include "common/video/converter.h"
#include "common/video/jpeg_decoder.h"

namespace pitlink::car {

/// Cheapest to convert first.
[[nodiscard]] std::vector<std::uint32_t> usable_formats();

/// V4L2's four letters for a format, without padding.
[[nodiscard]] std::string format_name(std::uint32_t format);
[[nodiscard]] std::string format_names(std::span<const std::uint32_t> formats);

/// For one thread.
class Unpacker {
 public:
  /// `format` is what the driver returned, and must be usable.
  explicit Unpacker(const v4l2_pix_format& format);

  /// Empty when the frame is cut short or damaged.
  [[nodiscard]] std::optional<Picture> unpack(ByteView frame);
  [[nodiscard]] Size size() const { return size_; }

 private:
  [[nodiscard]] Picture corrected(const Picture& picture);

  v4l2_pix_format format_;
  Size size_;
  PicturePool pool_;
  Converter converter_;
  JpegDecoder jpeg_;
};

}  // namespace pitlink::car
