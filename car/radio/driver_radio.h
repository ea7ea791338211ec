// The car's end of the radio: the driver's microphones, button and earpiece. Any thread.
#pragma once

#include "car/config/config.h"
#include "car/radio/driver_voice.h"
#include "car/radio/link_tones.h"
#include "car/radio/talk_button.h"
#include "car/store/recording.h"
#include "common/audio/incoming_voice.h"
#include "common/audio/microphone.h"
#include "common/audio/speaker.h"

namespace pitlink::car {

class DriverRadio {
 public:
  /// `recording` may be null.
  DriverRadio(const Config& config, Channel& channel, Recording* recording);

  void set(const Settings& settings) { settings_.set(settings); }
  /// Whether a pit is in control, in range or not.
  void set_pit(bool present);

  void receive_voice(ByteView message);
  /// Plays the tone, and sends it back.
  void receive_check(ByteView message);

  /// How the driver's voice is really keyed. With a dead button, it is by voice.
  [[nodiscard]] Talk talk() const;
  /// Fills in this part of the status.
  void report(Status& status) const;

 private:
  [[nodiscard]] bool pit_listens() const;
  [[nodiscard]] bool microphone_unneeded() const { return recording_ == nullptr && !pit_listens(); }
  [[nodiscard]] bool earpiece_unneeded();
  void on_microphone(const StereoBlock* block);
  void fill_earpiece(Block& block);

  Channel& channel_;
  Recording* recording_;
  Talk own_talk_;
  Guarded<Settings> settings_;
  std::atomic<bool> pit_present_ = false;

  DriverVoice voice_;
  IncomingVoice pit_voice_;
  IncomingVoice check_;
  LinkTones tones_;
  Limiter limiter_;
  Time earpiece_needed_until_;

  TalkButton button_;
  Microphone reference_microphone_;
  Microphone microphone_;
  Speaker earpiece_;
};

}  // namespace pitlink::car
