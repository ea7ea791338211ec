// From the car's microphones to the link: cancels noise, cleans up, and decides when the driver
// is speaking. For the microphone's thread, but for `add_reference`.
#pragma once

#include "car/radio/card_aligner.h"
#include "car/radio/cleanup.h"
#include "car/radio/noise_canceller.h"
#include "common/audio/voice_sender.h"
#include "common/sys/guarded.h"

namespace pitlink::car {

/// Where the noise reference is.
enum class Reference : std::uint8_t { kNone, kLeft, kRight, kOtherCard };

class DriverVoice {
 public:
  struct Controls {
    const Settings& settings;  ///< With `talk` decided.
    bool pit_listens = false;
    bool button_down = false;
  };

  DriverVoice(Channel& channel, Reference reference)
      : sender_(channel, Id::kVoice), reference_(reference) {}

  /// The voice microphone's part of the block, untouched.
  [[nodiscard]] Block voice_of(const StereoBlock& block) const;

  /// True while the driver is speaking.
  bool add(const StereoBlock& block, const Controls& controls);
  void add_reference(const StereoBlock& block);
  void finish() { sender_.finish(); }

 private:
  void process(Block voice, const Block* reference, Time captured, const Controls& controls);

  VoiceSender sender_;
  Reference reference_;
  Guarded<CardAligner> aligner_;
  std::deque<std::pair<Time, Block>> waiting_;  ///< For the other card to catch up.
  NoiseCanceller canceller_;
  Cleanup cleanup_;
  bool speaking_ = false;
};

}  // namespace pitlink::car
