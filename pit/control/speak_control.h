// Speak: who has it, and the radios that it keys. It has a lock of its own, which nobody holds
// while they wait for anything. Any thread.
#pragma once

#include "pit/control/speak_floor.h"
#include "pit/live/radio/engineer_radio.h"

namespace pitlink::pit {

class SpeakControl {
 public:
  explicit SpeakControl(std::string own_name) : here_{.name = std::move(own_name)} {}

  /// Either may be null. Those that it leaves fall silent, and may be destroyed once it returns.
  void use(EngineerRadio* chosen, EngineerRadio* other);
  void set_listening(int volume_percent, bool duplex);

  /// With this machine's microphone.
  void hold(bool held, Time now);
  /// False when it is not this talker's turn.
  [[nodiscard]] bool speak_from_afar(const Talker& talker, Sound sound, Time now);
  void stop_speaking(const Talker& talker, Time now);
  /// A page's call ends for good.
  void cut_off(Time now);
  /// Ends the call of a page that has gone.
  void tend(Time now);

  [[nodiscard]] std::optional<Talker> talker() const;

 private:
  void settle(Time now);
  void tell_radios();

  Talker here_;
  mutable std::mutex mutex_;
  bool held_here_ = false;
  SpeakFloor floor_;
  std::optional<Talker> talker_;  ///< That the radios have been told of.
  EngineerRadio::Controls controls_;
  std::array<EngineerRadio*, 2> radios_{};
};

}  // namespace pitlink::pit
