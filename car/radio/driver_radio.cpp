#include "car/radio/driver_radio.h"

namespace pitlink::car {
namespace {

// The pit's voice is recorded about when the driver hears it. By its time of capture, the
// recorder would often have passed it already.
constexpr Duration kPitVoiceDelay = 200ms;
// Longer than any outage: speech is no longer coded for a pit that has been away this long.
constexpr Duration kPitGone = 120s;
// 6 dB under full scale. How loud that is depends on the earpiece and the card's own volume.
constexpr float kEarpieceCeiling = 0.5;

Reference reference_for(const std::string& name) {
  return name == "none"    ? Reference::kNone
         : name == "left"  ? Reference::kLeft
         : name == "right" ? Reference::kRight
                           : Reference::kOtherCard;
}

}  // namespace

DriverRadio::DriverRadio(const Config& config, Channel& channel, Recording* recording)
    : channel_(channel),
      recording_(recording),
      own_talk_(config.talk != Talk::kCar ? config.talk
                : config.button.empty()   ? Talk::kOpen
                                          : Talk::kButton),
      voice_(channel, reference_for(config.mic_reference)),
      limiter_(kEarpieceCeiling),
      button_(config.button, config.button_code),
      reference_microphone_(
          "second mic",
          reference_for(config.mic_reference) == Reference::kOtherCard ? config.mic_reference
                                                                       : "none",
          config.loop,
          [this](const StereoBlock* block) {
            if (block != nullptr) voice_.add_reference(*block);
          },
          std::bind_front(&DriverRadio::microphone_unneeded, this)),
      microphone_("microphone", config.radio.microphone, config.loop,
                  std::bind_front(&DriverRadio::on_microphone, this),
                  std::bind_front(&DriverRadio::microphone_unneeded, this)),
      earpiece_(config.radio.speaker, std::bind_front(&DriverRadio::fill_earpiece, this),
                std::bind_front(&DriverRadio::earpiece_unneeded, this)) {}

void DriverRadio::set_pit(bool present) {
  pit_present_ = present;
  pit_voice_.forget();
  check_.forget();
}

Talk DriverRadio::talk() const {
  const auto asked = settings_.with([](const Settings& settings) { return settings.talk; });
  const auto talk = asked == Talk::kCar ? own_talk_ : asked;
  const auto button = button_.health().state;
  return talk == Talk::kButton &&
                 (button == Health::State::kFailed || button == Health::State::kOff)
             ? Talk::kVoice
             : talk;
}

bool DriverRadio::pit_listens() const {
  return pit_present_ && now() - channel_.state().heard_at < kPitGone;
}

bool DriverRadio::earpiece_unneeded() {
  // The last words, and the tone for a lost link, come after the pit has left.
  if (pit_listens()) earpiece_needed_until_ = now() + 2s;
  return now() > earpiece_needed_until_;
}

void DriverRadio::on_microphone(const StereoBlock* block) {
  if (block == nullptr || microphone_unneeded()) return voice_.finish();
  auto settings = settings_.get();
  settings.talk = talk();
  const bool speaking = voice_.add(*block, {settings, pit_listens(), button_.down()});
  if (recording_ != nullptr)
    recording_->add_sound(Track::kDriver, block->captured, voice_.voice_of(*block), speaking);
}

void DriverRadio::receive_voice(ByteView message) {
  earpiece_.wake();
  pit_voice_.receive(message, channel_.state().peer_clock_offset, [this](Time at, Sound sound) {
    if (recording_ != nullptr) recording_->add_sound(Track::kPit, at + kPitVoiceDelay, sound, true);
  });
}

void DriverRadio::receive_check(ByteView message) {
  earpiece_.wake();
  check_.receive(message, channel_.state().peer_clock_offset,
                 [&](Time, Sound) { channel_.send(Id::kRadioCheck, message); });
}

void DriverRadio::fill_earpiece(Block& block) {
  const auto settings = settings_.get();
  pit_voice_.mix_into(block);
  check_.mix_into(block);
  tones_.mix_into(block, channel_.state().up, settings.link_tones);
  for (auto& sample : block) sample *= static_cast<float>(settings.earpiece_percent) / 100;
  if (settings.limiter) limiter_.apply(block);
}

void DriverRadio::report(Status& status) const {
  status.microphone = microphone_.health();
  status.speaker = earpiece_.health();
  status.reference_microphone = reference_microphone_.health();
  status.button = button_.health();
  status.receipt = pit_voice_.heard();
}

}  // namespace pitlink::car
