// The pit's end of the radio: the engineer's microphone and speaker. Any thread.
#pragma once

#include "common/audio/beep.h"
#include "common/audio/level_meter.h"
#include "common/audio/limiter.h"
#include "common/audio/microphone.h"
#include "common/audio/radio_devices.h"
#include "common/audio/speaker.h"
#include "pit/live/radio/call_fate.h"
#include "pit/live/radio/last_call.h"
#include "pit/live/radio/radio_check.h"

namespace pitlink::pit {

struct RadioState {
  Health microphone;
  Health speaker;
  bool speaking = false;
  bool from_afar = false;
  float microphone_level = 0;
  float received_level = 0;
  CallReceipt heard;
  Duration buffered{};
  bool has_last_call = false;
  CheckResult check;
};

class EngineerRadio {
 public:
  /// Times are on this machine's clock.
  struct Taps {
    std::function<void(Time, Sound)> on_spoken;
    std::function<void(ByteView message, Time, Sound)> on_received;
    Speaker::Fill mix_into_speaker;  ///< Optional.
  };
  struct Controls {
    bool speaking = false;
    bool duplex = false;  ///< The driver is heard while the engineer speaks.
    int volume_percent = 100;
    bool from_afar = false;  ///< The speech comes from a page, and not from the microphone.
  };

  EngineerRadio(const RadioDevices& devices, Controls controls, VoiceFormat format,
                Channel& channel, Taps taps);

  /// Opens whichever has changed.
  void use(const RadioDevices& devices);
  void set(Controls controls);
  void set_format(VoiceFormat format) { format_.set(format); }

  /// The next of a page's speech, of any length.
  void speak_from_afar(Sound sound);

  /// Under whatever the driver says meanwhile.
  void replay_last_call();
  void check() { check_.start(format_.get()); }

  /// Adds what would be played, for a radio that has no speaker of its own.
  void overhear(Block& block);

  void receive_voice(ByteView message);
  void receive_check(ByteView message) { check_.receive(message); }
  /// For a car that has restarted, and numbers its calls afresh.
  void forget_calls();
  void note_link(bool up);
  void note_status(const Status& status);

  [[nodiscard]] CallFate call_fate() const { return judge_.get().fate(); }
  [[nodiscard]] RadioState state() const;

 private:
  struct Devices {
    RadioDevices names{"", ""};
    std::optional<Microphone> microphone;
    std::optional<Speaker> speaker;
  };

  struct Outgoing {
    VoiceSender sender;
    std::vector<float> from_afar;  ///< Less than a block.
    Time from_afar_at;
  };

  void say(Outgoing& outgoing, const Block& block, Time captured, bool keyed);
  void on_microphone(const StereoBlock* block);
  void gather(Block& block);
  void fill_speaker(Block& block);

  Channel& channel_;
  Taps taps_;
  Guarded<Controls> controls_;
  Guarded<VoiceFormat> format_;
  Guarded<Outgoing> outgoing_{Outgoing{.sender = {channel_, Id::kVoice}}};
  Guarded<CallJudge> judge_;
  IncomingVoice driver_voice_;
  Guarded<LastCall> last_call_;
  Guarded<OneShot> replay_;
  RadioCheck check_{channel_};
  Limiter limiter_{0.98F};
  LevelMeter microphone_level_;
  LevelMeter received_level_;
  Guarded<Devices> devices_;
};

}  // namespace pitlink::pit
