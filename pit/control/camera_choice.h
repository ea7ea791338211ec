// The rules for choosing the main camera and the inset.
#pragma once

#include "proto/settings.h"

namespace pitlink::pit {

/// Choosing the inset's camera for the main picture exchanges the two.
inline void choose_cameras(Settings& settings, int camera, int inset) {
  const bool other_view = camera != settings.camera;
  if (inset == camera) inset = other_view ? settings.camera : 0;
  settings.camera = camera;
  settings.inset = inset;
  // The region was drawn on the old view.
  if (other_view) settings.enhance = {};
}

inline void show_next_camera(Settings& settings, int cameras) {
  choose_cameras(settings, settings.camera % cameras + 1, settings.inset);
}

inline void toggle_inset(Settings& settings, int cameras) {
  choose_cameras(settings, settings.camera,
                 settings.inset == 0 ? settings.camera % cameras + 1 : 0);
}

}  // namespace pitlink::pit
