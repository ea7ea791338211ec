#include "pit/live/radio/radio_check.h"

#include "common/audio/beep.h"

namespace pitlink::pit {
namespace {

constexpr double kLevel = 0.25;
constexpr Duration kLostAfter = 1500ms;

}  // namespace

RadioCheck::RadioCheck(Channel& channel) : sender_(channel, Id::kRadioCheck) {
  thread_ = start_worker("radio check", [this](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      if (const auto format = requests_.pop(stop)) send_tone(*format, stop);
    }
  });
}

void RadioCheck::start(VoiceFormat format) {
  if (result().state == CheckResult::State::kWaiting) return;
  trial_.set({now()});
  requests_.push(format);
}

void RadioCheck::send_tone(VoiceFormat format, const std::stop_token& stop) {
  OneShot tone;
  tone.start(make_beep({1000}, 300ms, kLevel));
  auto at = now();
  trial_.set({at});
  // At the pace of a microphone, so that the codec's wait for a full frame counts.
  for (; tone.playing() && sleep_until(at + kBlockDuration, stop); at += kBlockDuration) {
    Block block{};
    tone.mix_into(block);
    sender_.add(block, at, true, format, {});
  }
  sender_.finish();
}

void RadioCheck::receive(ByteView message) {
  // The stamps are our own.
  echo_.receive(message, 0us, [this](Time captured, Sound sound) {
    const auto loud =
        std::ranges::find_if(sound, [](float sample) { return std::abs(sample) > kLevel / 2; });
    if (loud == sound.end()) return;
    trial_.with([&](Trial& trial) {
      const auto made_at = captured + duration_of(loud - sound.begin());
      if (trial.began && !trial.round_trip && made_at >= *trial.began - 20ms)
        trial.round_trip = now() - made_at;
    });
  });
}

CheckResult RadioCheck::result() const {
  using enum CheckResult::State;
  const auto trial = trial_.get();
  if (trial.round_trip) return {kBack, *trial.round_trip};
  return {!trial.began ? kNone : now() - *trial.began > kLostAfter ? kLost : kWaiting};
}

}  // namespace pitlink::pit
