// Finds ALSA's cards, and names them in a way that survives replugging.
#pragma once

#include <filesystem>
#include <string>

#include "proto/units.h"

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

/// The ALSA device that leads to the desktop's sound server, or empty when none runs.
[[nodiscard]] std::string sound_server_device();

/// The device that a name stands for. "auto" is the desktop's sound server if one runs, else the
/// likeliest headset. For one thread.
class DeviceChoice {
 public:
  /// Throws when "auto" finds nothing.
  DeviceChoice(const std::string& name, Direction direction);

  [[nodiscard]] const std::string& device() const { return device_; }

  /// Call often. Throws when "auto" has come to mean another device, as when the headset is put
  /// back while a webcam's microphone stands in for it.
  void check();

 private:
  Direction direction_;
  bool automatic_;
  std::string device_;
  Time checked_at_;
  std::filesystem::file_time_type nodes_changed_;
  bool server_ran_ = false;
  int looks_left_ = 0;
};

/// Replaces a card's number, as in "hw:1,0", by the name of the card that has it now.
[[nodiscard]] std::string pin_to_card(const std::string& device);

/// ALSA would print several lines on each failed open.
void silence_alsa();

}  // namespace pitlink
