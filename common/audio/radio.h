// One end of the two-way radio: a thread for the microphone and one for the speaker. Any thread.
#pragma once

#include <functional>

#include "common/audio/jitter_buffer.h"
#include "common/audio/level_meter.h"
#include "common/audio/radio_devices.h"
#include "common/audio/speaker.h"
#include "common/audio/voice_receiver.h"
#include "common/audio/voice_sender.h"

namespace pitlink {

struct RadioState {
  Health microphone;
  Health speaker;
  float microphone_level = 0;
  float received_level = 0;
  CallReceipt spoken;
  CallReceipt heard;
};

class Radio {
 public:
  /// For the recording and for review. Times are on this machine's clock.
  struct Taps {
    std::function<void(Time, Sound, bool talking)> on_microphone;
    std::function<void(Time, Sound)> on_received;
    Speaker::Fill mix_into_speaker;  ///< Optional.
  };

  Radio(RadioDevices devices, Channel& channel, Taps taps);

  void set_talking(bool talking) { talking_ = talking; }
  /// While false, received speech is recorded but not played.
  void set_listening(bool listening) { listening_ = listening; }
  void set_format(VoiceFormat format) { format_.set(format); }

  /// For a new peer, which numbers its calls afresh.
  void forget_calls() { receiver_.set({}); }

  /// Takes a voice message from the link.
  void receive(ByteView message);

  [[nodiscard]] RadioState state() const;

 private:
  void run_microphone(const std::stop_token& stop);
  void fill_speaker(Block& block);

  RadioDevices devices_;
  Channel& channel_;
  Taps taps_;
  std::atomic<bool> talking_ = false;
  std::atomic<bool> listening_ = true;
  Guarded<VoiceFormat> format_;

  VoiceSender sender_{channel_};
  Guarded<CallReceipt> spoken_;
  Guarded<VoiceReceiver> receiver_;
  Guarded<JitterBuffer> jitter_buffer_;
  LevelMeter microphone_level_;
  LevelMeter received_level_;
  HealthLight microphone_health_{"microphone"};
  std::jthread microphone_thread_;
  Speaker speaker_{devices_.speaker, std::bind_front(&Radio::fill_speaker, this)};
};

}  // namespace pitlink
