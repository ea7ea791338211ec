// The car's settings, and the one table from which both the command line and the TOML file set
// them.
#pragma once

#include <functional>

#include "common/audio/radio_devices.h"
#include "common/net/address.h"
#include "common/sys/machine.h"
#include "proto/settings.h"

namespace pitlink::car {

struct CameraConfig {
  std::string source = "auto";
  Size size;                 ///< Empty for the largest up to 720p that runs at full rate.
  std::uint32_t format = 0;  ///< V4L2's; 0 for the cheapest.
  double fps = 0;            ///< 0 for 30, unless the pit asks for more.
};

struct RecordConfig {
  fs::path folder = default_record_folder("car");  ///< Empty for no recording.
  fs::path mount;
  bool live_encode = false;
  int quantizer = 6;
  Duration segment_length = 60s;
  Duration snapshot_interval = 10s;
  std::int64_t reserve_bytes = 100'000'000;
  bool remove_unconfirmed = false;
};

struct Config {
  std::string name = host_name();
  int number = 0;
  Address listen;
  fs::path key_file = default_key_file();
  bool insecure = false;
  std::string congestion = "auto";
  CameraConfig camera;
  RadioDevices radio;
  std::string mic_reference = "none";
  Talk talk = Talk::kCar;
  fs::path button;
  int button_code = 0;
  bool loop = false;
  RecordConfig record;
};

struct Option {
  enum class Type : std::uint8_t { kText, kPath, kNumber, kFlag };

  /// The TOML key. The flag is the same, with dashes for underscores.
  const char* key;
  Type type;
  const char* placeholder;
  const char* help;
  /// Throws, saying what is accepted.
  std::function<void(Config&, const std::string&)> set;
};

[[nodiscard]] std::span<const Option> options();

/// Errors name the file, the line and the key. Relative paths start at the file's folder.
void apply_config_file(Config& config, const fs::path& file);

}  // namespace pitlink::car
