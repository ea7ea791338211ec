// Everything that the window and the statistics show, at one moment.
#pragma once

#include "common/outing/recorder.h"
#include "pit/data/live_sensors.h"
#include "pit/feeds/feeds.h"
#include "pit/live/call_fate.h"
#include "pit/live/viewer.h"
#include "pit/net/car_line.h"
#include "pit/radio/engineer_radio.h"
#include "pit/share/audience.h"
#include "pit/store/copy_state.h"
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
