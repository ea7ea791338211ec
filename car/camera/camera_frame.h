// A picture on its way from a camera to an encoder.
#pragma once

#include "common/video/picture.h"

namespace pitlink::car {

struct CameraFrame {
  Picture picture;
  double camera_fps = 0;  ///< Nominal.
  int camera = 1;
};

}  // namespace pitlink::car
