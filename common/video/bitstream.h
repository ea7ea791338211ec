// Finds the stream's headers in a coded frame.
#pragma once

#include "proto/media.h"

namespace pitlink {

/// What precedes the picture in a key frame of MPEG-4 or Annex B H.264. Empty in any other frame.
[[nodiscard]] ByteView stream_headers(Codec codec, ByteView frame);
/// Whether an H.264 frame holds a picture, and not only headers.
[[nodiscard]] bool holds_h264_picture(ByteView frame);
/// Whether it is one that a decoder can start from.
[[nodiscard]] bool is_h264_key_frame(ByteView frame);

}  // namespace pitlink
