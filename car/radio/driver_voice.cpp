#include "car/radio/driver_voice.h"

namespace pitlink::car {
namespace {

// A voice is known for one only some way into its first syllable, and pauses between words.
constexpr VoiceSender::Margins kVoiceMargins{120ms, 500ms};
constexpr VoiceSender::Margins kButtonMargins{30ms, 150ms};
// A second card that is later than this has failed, and the voice goes on without it.
constexpr std::size_t kMostWaiting = 4;

}  // namespace

Block DriverVoice::voice_of(const StereoBlock& block) const {
  return reference_ == Reference::kRight  ? block.left
         : reference_ == Reference::kLeft ? block.right
                                          : block.mono();
}

void DriverVoice::add_reference(const StereoBlock& block) {
  aligner_.with([&](CardAligner& aligner) { aligner.add_reference(block.mono(), block.captured); });
}

bool DriverVoice::add(const StereoBlock& block, const Controls& controls) {
  if (reference_ != Reference::kOtherCard) {
    // A mono microphone shows as two equal channels, and would cancel its own voice.
    const bool usable = reference_ != Reference::kNone && block.left != block.right;
    process(voice_of(block),
            !usable                          ? nullptr
            : reference_ == Reference::kLeft ? &block.left
                                             : &block.right,
            block.captured, controls);
    return speaking_;
  }
  for (waiting_.emplace_back(block.captured, voice_of(block)); !waiting_.empty();
       waiting_.pop_front()) {
    const auto captured = waiting_.front().first;
    const auto reference =
        aligner_.with([&](CardAligner& aligner) { return aligner.take(captured); });
    if (!reference && waiting_.size() <= kMostWaiting) break;
    if (!reference) aligner_.with([](CardAligner& aligner) { aligner.skip(); });
    process(waiting_.front().second, reference ? &*reference : nullptr, captured, controls);
  }
  return speaking_;
}

void DriverVoice::process(Block voice, const Block* reference, Time captured,
                          const Controls& controls) {
  const auto& settings = controls.settings;
  if (reference_ != Reference::kNone) {
    canceller_.apply(voice, reference != nullptr ? *reference : Block{});
    captured -= NoiseCanceller::kDelay;
  }
  const auto cleaned = cleanup_.apply(voice, settings);
  speaking_ = settings.talk == Talk::kButton ? controls.button_down : cleaned.speech;
  const bool keyed = controls.pit_listens && (speaking_ || settings.talk == Talk::kOpen);
  const auto margins = settings.talk == Talk::kVoice    ? kVoiceMargins
                       : settings.talk == Talk::kButton ? kButtonMargins
                                                        : VoiceSender::Margins{};
  sender_.add(voice, captured - cleaned.delay, keyed, VoiceFormat::of(settings), margins);
}

}  // namespace pitlink::car
