// Everything that the window and the statistics show, at one moment.
#pragma once

#include "common/outing/recorder.h"
#include "pit/live/net/car_line.h"
#include "pit/live/picture/viewer.h"
#include "pit/live/radio/call_fate.h"
#include "pit/live/radio/engineer_radio.h"
#include "pit/live/sensors/live_sensors.h"
#include "pit/live/store/copy_state.h"
#include "pit/share/feeds/feeds.h"
#include "pit/share/streams/audience.h"
#include "proto/camera_controls.h"

namespace pitlink::pit {

constexpr int kWeakSignalDbm = -78;

struct PitState {
  Time at;
  std::optional<Duration> outing_time;
  LineState line;
  Duration round_trip{};
  bool thin = false;
  Settings asked;
  std::optional<Applied> applied;
  std::optional<Status> car;
  std::vector<CameraControls> cameras;
  std::vector<Warning> warnings;  ///< The car's latest, on the pit's clock.
  ViewerState pictures;
  ViewerState inset;
  std::optional<Duration> display_delay;  ///< Filled in by the window.
  RadioState radio;
  CallFate call;
  RecordingState recording;
  fs::path folder;
  CopyState copy;
  AudienceState audience;
  SensorState sensors;
  std::vector<FeedState> feeds;

  [[nodiscard]] bool up() const { return line.phase == LineState::Phase::kUp; }
  [[nodiscard]] std::optional<Duration> picture_age() const {
    return pictures.captured ? std::optional(at - *pictures.captured) : std::nullopt;
  }
  /// The time that should pass between pictures.
  [[nodiscard]] Duration period() const {
    const auto& settings = applied ? applied->settings : asked;
    return from_seconds(settings.mode == Mode::kVideo
                            ? 1 / std::clamp(settings.fps, kMinFps, kMaxFps)
                            : std::clamp(settings.interval_s, 0.0, kMaxIntervalSeconds));
  }
};

}  // namespace pitlink::pit
