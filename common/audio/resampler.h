// Converts a stream of sound to interleaved floats at another rate. Not thread-safe.
#pragma once

#include <memory>

#include "common/audio/sound.h"

struct AVFrame;
struct SwrContext;

namespace pitlink {

/// Follows changes of the input's format. Results live until the next call, and keep their
/// channels.
class Resampler {
 public:
  explicit Resampler(int out_rate = kSoundRate) : out_rate_(out_rate) {}

  [[nodiscard]] Sound convert(Sound interleaved, int rate, int channels = 1);
  [[nodiscard]] Sound convert(const AVFrame& frame);

 private:
  struct Format {
    int sample_format = -1;
    int rate = 0;
    int channels = 0;

    bool operator==(const Format&) const = default;
  };

  Sound run(const Format& format, const std::uint8_t** planes, int frames);

  int out_rate_;
  Format format_;
  std::shared_ptr<SwrContext> context_;
  std::vector<float> out_;
};

}  // namespace pitlink
