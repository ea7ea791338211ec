// The car's settings, and the one table from which both the command line and the TOML file set
// them.
#pragma once

#include <functional>

#include "car/camera/camera_config.h"
#include "car/config/id_filter.h"
#include "common/audio/radio_devices.h"
#include "common/net/address.h"
#include "common/sys/machine.h"
#include "common/video/h264_encoder.h"
#include "common/wifi/wifi_config.h"
#include "proto/settings.h"

namespace pitlink::car {

struct DisplayConfig {
  fs::path device;  ///< Empty for no display.
  int camera = 1;
  bool mirror = false;
};

struct SensorConfig {
  std::vector<std::string> can{"auto"};
  IdFilter filter;
  std::vector<int> can_bitrates;  ///< None, one for all of `can`, or one for each.
  bool can_listen_only = false;
  std::string gps = "auto";
  int gps_baud = 0;

  /// 0 for a bus that is to be left as it is.
  [[nodiscard]] int bitrate_of(const std::string& bus) const;
};

enum class RecordEncode : std::uint8_t { kOwn, kLive, kShared, kAuto };
inline constexpr std::array<std::string_view, 4> kRecordEncodeNames{"own", "live", "shared",
                                                                    "auto"};
enum class RecordCodec : std::uint8_t { kMpeg4, kH264, kCamera };

struct RecordConfig {
  fs::path folder = default_record_folder("car");  ///< Empty for no recording.
  fs::path mount;
  RecordEncode encode = RecordEncode::kOwn;
  RecordCodec codec = RecordCodec::kMpeg4;
  int quantizer = 6;
  /// For a shared encode. The pit's own default, so that it suits a pit that has changed nothing.
  BitRate bitrate{static_cast<double>(Settings{}.bitrate_kbit)};
  Duration segment_length = 60s;
  Duration snapshot_interval = 10s;
  std::int64_t reserve_bytes = 100'000'000;
  bool remove_unconfirmed = false;

  [[nodiscard]] bool may_share() const {
    return encode == RecordEncode::kShared || encode == RecordEncode::kAuto;
  }
};

struct Config {
  fs::path file;  ///< That it was read from, if any.
  std::string name = host_name();
  int number = 0;
  Address listen;
  fs::path key_file = default_key_file();
  bool insecure = false;
  std::string congestion = "auto";
  bool announce = true;
  WifiConfig wifi;
  std::array<CameraConfig, kMaxCameras> cameras;
  std::size_t camera_count = 1;
  fs::path controls_file = default_key_file().parent_path() / "camera-controls.json";
  H264Engine h264_engine = H264Engine::kAuto;
  DisplayConfig display;
  SensorConfig sensors;
  RadioDevices radio;
  std::string mic_reference = "none";
  Talk talk = Talk::kCar;
  fs::path button;
  int button_code = 0;
  bool loop = false;
  RecordConfig record;

  [[nodiscard]] CamerasConfig for_cameras() const {
    return {.each = {cameras.begin(), cameras.begin() + static_cast<std::ptrdiff_t>(camera_count)},
            .controls_file = controls_file,
            .loop = loop,
            .recorded = !record.folder.empty()};
  }
};

struct Option {
  enum class Type : std::uint8_t { kText, kPath, kNumber, kFlag, kSwitch };

  /// The TOML key. The flag is the same, with dashes for underscores.
  const char* key;
  Type type;
  const char* placeholder;
  const char* help;
  /// Throws, saying what is accepted.
  std::function<void(Config&, const std::string&)> set;
  /// In place of `set`, for an option that may be repeated, and whose key takes a list.
  std::function<void(Config&, const std::vector<std::string>&)> set_list;

  void apply(Config& config, const std::vector<std::string>& values) const {
    if (set_list) {
      set_list(config, values);
    } else {
      set(config, values.at(0));
    }
  }
};

[[nodiscard]] std::span<const Option> options();
/// Some of its parts.
[[nodiscard]] std::vector<Option> camera_options();
[[nodiscard]] std::vector<Option> display_options();
[[nodiscard]] std::vector<Option> sensor_options();
[[nodiscard]] std::vector<Option> wifi_options();
[[nodiscard]] fs::path checked_path(const std::string& text);
/// Throws when the CAN settings do not fit each other.
void check_can_settings(const SensorConfig& config);

/// Errors name the file, the line and the key. Relative paths start at the file's folder.
void apply_config_file(Config& config, const fs::path& file);

}  // namespace pitlink::car
