// Short signal tones.
#pragma once

#include <cmath>
#include <numbers>

#include "common/audio/sound.h"

namespace pitlink {

/// The notes one after another, each with soft edges so that it does not click.
inline std::vector<float> make_beep(std::initializer_list<double> notes_hertz, Duration note_length,
                                    double level) {
  const auto samples = samples_in(note_length);
  std::vector<float> sound;
  for (const double hertz : notes_hertz) {
    for (std::int64_t at = 0; at < samples; ++at) {
      const double edge = std::min(
          static_cast<double>(std::min(at, samples - at)) / static_cast<double>(samples_in(4ms)),
          1.0);
      sound.push_back(static_cast<float>(
          level * edge *
          std::sin(2 * std::numbers::pi * hertz * static_cast<double>(at) / kSoundRate)));
    }
  }
  return sound;
}

/// Plays a piece of sound once into successive blocks. Not thread-safe.
class OneShot {
 public:
  void start(std::vector<float> sound) {
    sound_ = std::move(sound);
    played_ = 0;
  }
  [[nodiscard]] bool playing() const { return played_ < sound_.size(); }

  void mix_into(Block& block) {
    for (auto& sample : block) sample += playing() ? sound_[played_++] : 0;
  }

 private:
  std::vector<float> sound_;
  std::size_t played_ = 0;
};

}  // namespace pitlink
