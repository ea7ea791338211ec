// An uncompressed picture: planar 4:2:0, limited range, BT.601. Copies share the pixels, which
// nobody changes once the picture has been handed on.
#pragma once

#include <memory>

#include <algorithm>
#include "proto/units.h"

struct AVFrame;

namespace pitlink {

struct Picture {
  std::shared_ptr<AVFrame> frame;
  Time captured;
  Size shape;  ///< The proportions to show it in, which scaling keeps.

  [[nodiscard]] Size size() const;
  /// 0 is luma; 1 and 2 are chroma at half the size.
  [[nodiscard]] std::uint8_t* plane(int index) const;
  [[nodiscard]] int stride(int index) const;
  [[nodiscard]] Size plane_size(int index) const;
};

/// Hands out pictures whose memory comes back when their last holder lets go. It grows to what its
/// bounded consumers hold at once. For one producing thread.
class PicturePool {
 public:
  [[nodiscard]] Picture take(Size size);

 private:
  std::vector<std::shared_ptr<AVFrame>> frames_;
  std::size_t needed_ = 0;  ///< The most that were out at once, lately.
  unsigned taken_ = 0;
};

/// Codecs need even sides.
constexpr Size even(Size size) { return {size.width & ~1, size.height & ~1}; }

/// The largest even size in the proportions of `shape` that fits into `room`.
constexpr Size fitted(Size shape, Size room) {
  const bool wider = shape.width * room.height > shape.height * room.width;
  const auto size = even(wider ? Size{room.width, shape.height * room.width / shape.width}
                               : Size{shape.width * room.height / shape.height, room.height});
  return {std::max(size.width, 2), std::max(size.height, 2)};
}

}  // namespace pitlink
