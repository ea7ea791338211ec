// Where sound comes from: a card, a file or the generated demo. For one thread.
#pragma once

#include <memory>
#include <stop_token>
#include <string>

#include "common/audio/sound.h"

namespace pitlink {

class SoundSource {
 public:
  virtual ~SoundSource() = default;

  /// Waits for the next block. False when stopped, and at the end of a file.
  [[nodiscard]] virtual bool read(StereoBlock& block, const std::stop_token& stop) = 0;
  [[nodiscard]] virtual std::string describe() const = 0;
};

/// Whether the name is meant as a file rather than an ALSA device.
[[nodiscard]] bool names_sound_file(const std::string& name);

/// `name` is "auto", "demo", a file or an ALSA device. A file plays from `start`.
[[nodiscard]] std::unique_ptr<SoundSource> open_sound_source(const std::string& name, bool loop,
                                                             Time start);

}  // namespace pitlink
