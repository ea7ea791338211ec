// What the pit asks of the car, and the car's answer.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "proto/units.h"

namespace pitlink {

enum class Mode : std::uint8_t { kVideo, kSnapshot };
/// What to keep when the link is short.
enum class Prefer : std::uint8_t { kSmooth, kSharp };

/// When the driver's voice is sent. `kCar` leaves that to the car's own setting.
enum class Talk : std::uint8_t { kCar, kOpen, kVoice, kButton };
inline constexpr std::array<std::string_view, 4> kTalkNames{"car", "open", "voice", "button"};

constexpr int kMaxVolumePercent = 400;
inline constexpr std::array kSampleRates{4000, 8000, 11025, 16000, 22050, 32000, 44100, 48000};
constexpr double kMinFps = 0.2;
constexpr double kMaxFps = 60;
constexpr double kMaxIntervalSeconds = 3600;
constexpr int kMinBitrateKbit = 50;
constexpr int kMaxBitrateKbit = 50'000;
constexpr int kMinQuantizer = 2;
constexpr int kMaxQuantizer = 31;
constexpr int kMinPictureSide = 32;

/// A part of the picture, in thousandths of its width and height.
struct Region {
  static constexpr int kWhole = 1000;

  int left = 0;
  int top = 0;
  int width = 0;
  int height = 0;

  [[nodiscard]] bool empty() const { return width <= 0 || height <= 0; }
  bool operator==(const Region&) const = default;
};

struct Settings {
  bool running = false;  ///< Pictures only: the radio is always on.
  Mode mode = Mode::kVideo;
  Size size;  ///< Empty for the camera's own.
  double fps = 30;
  double interval_s = 1;  ///< Between snapshots; 0 takes one each time that `shot` changes.
  int shot = 0;
  std::string codec = "mpeg4";
  int bitrate_kbit = 4000;  ///< A ceiling.
  int quantizer = 0;        ///< Unless 0, fixes the quality and replaces the ceiling.
  Prefer prefer = Prefer::kSmooth;
  int camera = 1;
  int inset = 0;   ///< A second camera, sent small; 0 for none.
  Region enhance;  ///< Where the contrast is stretched.
  bool enhance_average = true;
  std::string voice = "mp3";
  int sample_rate = 44100;
  bool high_pass = true;
  bool denoise = true;
  bool auto_gain = true;
  bool limiter = true;
  bool link_tones = true;
  int earpiece_percent = 100;
  Talk talk = Talk::kCar;

  bool operator==(const Settings&) const = default;
};

struct CameraMode {
  Size size;
  double fps = 0;  ///< The highest at this size.

  bool operator==(const CameraMode&) const = default;
};

/// Sent after each request, and whenever the camera changes what is possible.
struct Applied {
  Settings settings;    ///< What is really in force.
  std::string refused;  ///< Why the last request changed nothing, or empty.
  std::string note;     ///< Why `settings` fall short of the request, or empty.
  double camera_fps = 0;
  std::vector<CameraMode> camera_modes;

  bool operator==(const Applied&) const = default;
};

[[nodiscard]] std::string to_string(Size size);
/// "1280x720", or one of "qcif", "cif", "vga", "720p" and "1080p", in any case.
[[nodiscard]] std::optional<Size> parse_size(std::string_view text);

/// What is wrong with the settings and what is accepted instead, or empty.
[[nodiscard]] std::string objection(const Settings& settings);

struct SettingsRequest {
  Settings settings;
  std::string objection;
};

[[nodiscard]] std::string to_message(const Settings& settings);
/// Absent fields keep their defaults.
[[nodiscard]] SettingsRequest parse_settings(std::string_view message);

[[nodiscard]] std::string to_message(const Applied& applied);
[[nodiscard]] Applied parse_applied(std::string_view message);

}  // namespace pitlink
