// Finds ALSA's cards, and names them in a way that survives replugging.
#pragma once

#include <string>
#include <vector>

namespace pitlink {

enum class Direction : unsigned char { kCapture, kPlayback };

struct SoundDevice {
  std::string name;  ///< As ALSA opens it, such as "plughw:CARD=Headset,DEV=0".
  std::string description;
  bool captures = false;
  bool plays = false;
  bool usb = false;
};

[[nodiscard]] std::vector<SoundDevice> list_sound_devices();

/// What "auto" means: the desktop's sound server if one runs, else the likeliest headset. Empty
/// when there is nothing.
[[nodiscard]] std::string automatic_sound_device(Direction direction);

/// Replaces a card's number, as in "hw:1,0", by the name of the card that has it now.
[[nodiscard]] std::string pin_to_card(const std::string& device);

/// ALSA would print several lines on each failed open.
void silence_alsa();

}  // namespace pitlink
