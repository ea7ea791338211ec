// A picture on its way from a camera to an encoder, and what the encoders want of the next.
#pragma once

#include "common/video/picture.h"

namespace pitlink::car {

/// One frame of the H.264 that a camera makes itself. A key frame carries the stream's headers.
struct CameraH264Frame {
  Bytes data;
  bool key = false;
  std::int64_t number = 0;  ///< Each builds on the one whose number is one less.
};

struct CameraFrame {
  Picture picture;
  double camera_fps = 0;  ///< Nominal.
  int camera = 1;
  /// What the picture was decoded from, where that can stand in its place.
  std::shared_ptr<const CameraH264Frame> h264;
};

struct FrameDemand {
  bool watched = false;     ///< Somebody takes this camera's pictures.
  bool this_frame = false;  ///< And would not skip this one.
  Size least_size;          ///< Empty for the camera's own.
};

}  // namespace pitlink::car
