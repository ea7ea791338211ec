// Where sound goes: a card or a WAV file. For one thread.
#pragma once

#include <memory>
#include <stop_token>
#include <string>

#include "common/audio/sound.h"

namespace pitlink {

class SoundSink {
 public:
  virtual ~SoundSink() = default;

  /// Waits until the next block is wanted, so that it can be chosen as late as possible.
  virtual void wait(const std::stop_token& stop) = 0;
  virtual void write(const Block& block) = 0;
  /// Nothing has been written for a while, on purpose. That time counts as silence.
  virtual void skip_to_now() = 0;
  [[nodiscard]] virtual std::string describe() const = 0;
};

[[nodiscard]] bool names_wav_file(const std::string& name);

/// `name` is "auto", a .wav file or an ALSA device.
[[nodiscard]] std::unique_ptr<SoundSink> open_sound_sink(const std::string& name);

}  // namespace pitlink
