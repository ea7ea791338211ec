// Makes the driver's voice fit to listen to: high-pass, noise suppression and automatic gain.
// Not thread-safe.
#pragma once

#include "car/radio/noise_suppressor.h"
#include "common/audio/limiter.h"
#include "common/audio/speech_detector.h"
#include "proto/settings.h"

namespace pitlink::car {

class Cleanup {
 public:
  struct Result {
    Duration delay{};  ///< By which the block now lags its time of capture.
    bool speech = false;
  };

  Cleanup();

  Result apply(Block& block, const Settings& settings);

 private:
  void high_pass(Block& block);
  void duck_pauses(Block& block, bool speech);
  void level(Block& block, bool speech);

  std::array<double, 2> filter_state_{};
  bool denoising_ = false;
  NoiseSuppressor suppressor_;
  SpeechDetector detector_;
  double loud_power_ = 0;
  Duration pause_{};
  float pause_gain_ = 1;
  double speech_power_;
  float gain_ = 1;
  Limiter limiter_{0.9F};
};

}  // namespace pitlink::car
