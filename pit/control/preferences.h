// What the pit remembers between runs, in ~/.config/pitlink/pit.ini.
#pragma once

#include "common/audio/radio_devices.h"
#include "common/net/address.h"
#include "common/sys/file.h"
#include "proto/settings.h"

namespace pitlink::pit {

/// The pit's own microphone and speaker.
struct PitSound {
  RadioDevices devices;
  int volume_percent = 100;
  bool duplex = false;
};

struct WindowPreferences {
  bool overlay = false;
  std::string geometry;  ///< In Qt's own form, as hexadecimal digits.

  bool operator==(const WindowPreferences&) const = default;
};

struct Preferences {
  std::optional<Address> car;
  std::optional<Address> second_car;
  Settings settings;
  PitSound sound;
  WindowPreferences window;
};

[[nodiscard]] fs::path usual_preferences_file();

/// Not thread-safe.
class PreferencesFile {
 public:
  explicit PreferencesFile(fs::path path) : path_(std::move(path)) {}

  /// A value that is missing or out of range gives way to the usual one, with a line in the log.
  [[nodiscard]] Preferences read();
  /// Writes only what has changed since it was last read or written here. Another pit's changes
  /// are kept, and so are keys that this version does not know. Throws when it cannot.
  void write(const Preferences& preferences);

 private:
  fs::path path_;
  Preferences known_;
};

}  // namespace pitlink::pit
