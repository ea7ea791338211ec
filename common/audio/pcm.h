// One direction of an ALSA device, in whatever rate, channels and width it offers. For one thread.
#pragma once

#include <memory>

#include "common/audio/sound.h"
#include "common/audio/sound_cards.h"

struct _snd_pcm;  // NOLINT(*-reserved-identifier): ALSA's name

namespace pitlink {

/// Throws when the device is gone, or has made no progress for a second. Recovers from overruns
/// and underruns by itself.
class Pcm {
 public:
  Pcm(std::string device, Direction direction, Duration buffer, int wanted_channels);

  /// Waits for a period of sound, and gives its first two channels, interleaved.
  [[nodiscard]] Sound read_stereo();
  void wait_for_room();
  /// Plays the sound on every channel.
  void write_mono(Sound sound);
  /// Stops playing until more is written, which then counts as no underrun.
  void stand_by();

  /// How long sound takes between this program and the socket.
  [[nodiscard]] Duration delay() const;
  [[nodiscard]] int rate() const { return static_cast<int>(rate_); }
  [[nodiscard]] int slips() const { return slips_; }
  [[nodiscard]] std::string describe() const;

 private:
  void negotiate(Duration buffer);
  void check(long result, const char* verb) const;
  /// Takes a call's result; true when it moved some frames.
  bool progressed(long result);

  std::string device_;
  Direction direction_;
  std::shared_ptr<_snd_pcm> pcm_;
  unsigned rate_ = kSoundRate;
  unsigned channels_;
  std::size_t sample_bytes_ = 2;
  unsigned long period_ = 0;
  int slips_ = 0;
  Time progress_at_;
  bool restarted_ = false;
  Bytes raw_;
  std::vector<float> stereo_;
};

}  // namespace pitlink
