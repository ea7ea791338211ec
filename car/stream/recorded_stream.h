// What a camera's recording is like, as far as sharing it with the pit depends on that.
#pragma once

#include "proto/media.h"

namespace pitlink::car {

struct RecordedStream {
  Codec codec = Codec::kMpeg4;
  Size size;
  double fps = 0;
  BitRate rate;
  bool key = false;   ///< Of the frame that is about to be encoded.
  bool late = false;  ///< The encoder is too far behind the camera for a live picture.
  int camera = 1;
};

}  // namespace pitlink::car
