// Whatever takes the live picture and the driver's voice beside the audience's fixed outputs.
#pragma once

#include "common/audio/sound.h"
#include "common/video/picture.h"
#include "proto/media.h"

namespace pitlink::pit {

/// Both calls come on the threads of the live path, and must not block. Times are on the pit's
/// clock.
class MediaSink {
 public:
  virtual ~MediaSink() = default;

  virtual void add_picture(const Picture& picture, const CodedPicture& coded) = 0;
  virtual void add_voice(Time at, Sound sound) = 0;
};

}  // namespace pitlink::pit
