// Brings out a dark or washed-out part of the live picture. For one thread.
#pragma once

#include <array>

#include "common/video/picture.h"
#include "proto/settings.h"

namespace pitlink::car {

/// Maps sums of four luma samples, from `low` to `high`, onto video's whole range.
struct Stretch {
  int low = 4 * 16;
  int high = 4 * 235;
};

/// Vector code, chosen for the processor at run time. `high` is at least 4 above `low`.
void stretch_row(const std::array<const std::uint8_t*, 4>& rows, Stretch stretch,
                 std::span<std::uint8_t> out);

class Enhancer {
 public:
  /// Leaves the given picture as it is, for the recording. With an empty region, returns it.
  /// `average` takes the mean of the last four frames within the region.
  [[nodiscard]] Picture enhance(const Picture& picture, Region region, bool average);
  /// The next picture has nothing to do with those before.
  void forget() { recent_ = {}; }

 private:
  [[nodiscard]] std::array<const std::uint8_t*, 4> rows_at(int x, int y) const;
  [[nodiscard]] Stretch find_range(int left, int top, Size size);

  std::array<Picture, 4> recent_;
  bool flat_ = true;
  PicturePool pool_;
};

}  // namespace pitlink::car
