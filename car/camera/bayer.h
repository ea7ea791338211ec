// Develops a raw sensor's frames: white balance, gain and demosaic. For one thread.
#pragma once

#include <array>
#include <memory>
#include <optional>

#include "car/camera/pixel_formats.h"
#include "proto/units.h"

struct SwsContext;

namespace pitlink::car {

class Bayer {
 public:
  /// Gives rows of RGB without padding, which live until the next call. The size is even, and it
  /// and the format stay the same.
  [[nodiscard]] ByteView develop(const PixelFormat& format, const std::uint8_t* data, int stride,
                                 Size size);

 private:
  void widen(int bits, const std::uint8_t* data, int stride, Size size);
  void adapt(std::string_view mosaic, Size size);

  std::vector<std::uint16_t> samples_;  ///< Of 10 bits.
  /// For each place in the mosaic's square of four.
  std::optional<std::array<double, 4>> gains_;
  Bytes balanced_;
  Bytes rgb_;
  std::shared_ptr<SwsContext> demosaic_;
};

}  // namespace pitlink::car
