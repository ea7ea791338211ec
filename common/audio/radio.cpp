#include "common/audio/radio.h"

#include "common/audio/sound_cards.h"
#include "common/audio/sound_source.h"
#include "common/sys/clock.h"

namespace pitlink {

using enum Health::State;

Radio::Radio(RadioDevices devices, Channel& channel, Taps taps)
    : devices_(std::move(devices)), channel_(channel), taps_(std::move(taps)) {
  if (devices_.microphone != "none") {
    microphone_health_.set(kStarting);
    microphone_thread_ = start_worker("microphone", std::bind_front(&Radio::run_microphone, this),
                                      &microphone_health_);
  }
}

void Radio::run_microphone(const std::stop_token& stop) {
  sender_.finish();
  devices_.microphone = pin_to_card(devices_.microphone);
  const auto source = open_sound_source(devices_.microphone, devices_.loop, now());
  StereoBlock stereo;
  Block block;
  for (bool first = true; source->read(stereo, stop); first = false) {
    if (first) microphone_health_.set(kOk, source->describe());
    std::ranges::transform(stereo.left, stereo.right, block.begin(),
                           [](float left, float right) { return (left + right) / 2; });
    const bool talking = talking_;
    microphone_level_.add(block, now());
    taps_.on_microphone(stereo.captured, block, talking);
    talking ? sender_.say(block, stereo.captured, format_.get()) : sender_.finish();
    spoken_.set(sender_.spoken());
  }
  sender_.finish();
  spoken_.set(sender_.spoken());
  if (!stop.stop_requested()) microphone_health_.set(kOff, source->describe() + " has ended");
}

void Radio::fill_speaker(Block& block) {
  jitter_buffer_.with([&](JitterBuffer& buffer) { buffer.pull(block, now()); });
  if (!listening_) block.fill(0);
  if (taps_.mix_into_speaker) taps_.mix_into_speaker(block);
}

void Radio::receive(ByteView message) {
  const auto offset = channel_.state().peer_clock_offset;
  receiver_.with([&](VoiceReceiver& receiver) {
    const auto speech = receiver.receive(message, offset, now());
    if (speech.sound.empty()) return;
    received_level_.add(speech.sound, now());
    jitter_buffer_.with([&](JitterBuffer& buffer) { buffer.push(speech.sound, now()); });
    taps_.on_received(speech.captured, speech.sound);
  });
}

RadioState Radio::state() const {
  return {.microphone = microphone_health_.get(),
          .speaker = speaker_.health(),
          .microphone_level = microphone_level_.level(now()),
          .received_level = received_level_.level(now()),
          .spoken = spoken_.get(),
          .heard = receiver_.with([](const VoiceReceiver& receiver) { return receiver.heard(); })};
}

}  // namespace pitlink
