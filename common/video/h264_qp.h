// Reads from an H.264 frame how coarsely it was coded, for an encoder that does not tell.
#pragma once

#include <optional>

#include "proto/units.h"

namespace pitlink {

/// The QP of the frame's first slice. `headers` holds the stream's one SPS and one PPS. Empty when
/// they are damaged, or use what a live stream does not: fields, B-frames, weights or slice groups.
[[nodiscard]] std::optional<int> h264_qp(ByteView headers, ByteView frame);

}  // namespace pitlink
