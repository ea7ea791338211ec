// What the car reports about itself.
#pragma once

#include <optional>
#include <string>

#include <array>
#include <vector>
#include "proto/units.h"

namespace pitlink {

/// Of a camera, a microphone, a speaker or the disk.
struct Health {
  enum class State : std::uint8_t { kOff, kStarting, kOk, kFailed };

  State state = State::kOff;
  std::string detail;  ///< What it is when it works; else what is wrong and what to do.

  bool operator==(const Health&) const = default;
};

[[nodiscard]] const char* to_string(Health::State state);

/// Frames that did not go out, by cause, since the car started.
struct Drops {
  std::int64_t camera = 0;     ///< Lost or damaged in the camera or its driver.
  std::int64_t encoder = 0;    ///< Replaced by a newer one while the encoder was busy.
  std::int64_t link = 0;       ///< Skipped because earlier ones were still on their way.
  std::int64_t budget = 0;     ///< Skipped to keep within the bitrate.
  std::int64_t recording = 0;  ///< Missing from the car's recording.
  std::int64_t can = 0;        ///< CAN frames lost in the kernel, or missing from the recording.
  std::int64_t gps = 0;        ///< Broken sentences, and runs of binary data between them.
};

/// How much of one of the pit's calls came in time to be played.
struct CallReceipt {
  int call = 0;
  Duration heard{};

  bool operator==(const CallReceipt&) const = default;
};

struct Status {
  Health camera;  ///< The one in the main picture.
  Health microphone;
  Health speaker;
  Health recording;
  Health reference_microphone;
  Health button;
  Health display;
  Health can;
  Health gps;
  std::vector<Health> cameras;  ///< All of them, on a car that has several.
  std::string encoder;
  std::string record_encode;     ///< "own", "shared" or "live"; empty if the car does not say.
  bool shows_recording = false;  ///< The live picture is the recording's own encode.
  double camera_fps = 0;         ///< As measured.
  std::optional<std::int64_t> recording_seconds_left;
  double capacity_kbit = 0;
  double quantizer = 0;
  Drops drops;
  CallReceipt receipt;
  std::optional<int> wifi_dbm;
  bool wifi_power_saving = false;
  std::optional<int> cpu_percent;
  std::optional<int> temperature_c;
  std::optional<int> disk_free_mb;
};

/// A part that only some cars have. Its health is blank on the others.
struct OptionalPart {
  const char* key;
  const char* name;
  Health Status::* health;
};
inline constexpr std::array kOptionalParts{
    OptionalPart{"reference_microphone", "Second mic", &Status::reference_microphone},
    OptionalPart{"button", "Button", &Status::button},
    OptionalPart{"display", "Display", &Status::display}, OptionalPart{"can", "CAN", &Status::can},
    OptionalPart{"gps", "GPS", &Status::gps}};

/// Every part's health under a name for people, in an order that stays the same.
[[nodiscard]] std::vector<std::pair<std::string, Health>> parts_of(const Status& status);

[[nodiscard]] std::string to_message(const Status& status);
[[nodiscard]] Status parse_status(std::string_view message);

/// A line of the log.
struct Warning {
  Time at;
  std::string text;

  bool operator==(const Warning&) const = default;
};

[[nodiscard]] std::string to_message(const std::vector<Warning>& warnings);
[[nodiscard]] std::vector<Warning> parse_warnings(std::string_view message);

}  // namespace pitlink
