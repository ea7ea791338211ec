// Makes one picture of the two woven fields of an interlaced frame.
#pragma once

#include "car/camera/camera_config.h"

namespace pitlink::car {

/// Each row of `to` becomes the mean of two rows of `from`, one of each field. They may be the same
/// picture.
void blend_fields(const Picture& from, const Picture& to);

/// Leaves the woven picture as it is, since a decoder may still refer to it.
[[nodiscard]] Picture without_combs(const Picture& woven, Fields fields, PicturePool& pool);

}  // namespace pitlink::car
