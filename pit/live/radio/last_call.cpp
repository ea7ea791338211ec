#include "pit/live/radio/last_call.h"

namespace pitlink::pit {
namespace {

constexpr Duration kEndsCall = 1500ms;
constexpr Duration kLeadIn = 250ms;
// A kerb's thump must not replace what the driver said.
constexpr Duration kLeastSpeech = 150ms;
constexpr Duration kLongestCall = 30s;

void keep_last(std::deque<float>& sound, Duration length) {
  sound.erase(sound.begin(), sound.end() - static_cast<std::ptrdiff_t>(std::min<std::int64_t>(
                                               std::ssize(sound), samples_in(length))));
}

}  // namespace

void LastCall::add(Sound sound, Time captured) {
  const bool speech = detector_.hears_speech(sound);
  const bool new_call = captured - speech_at_ > kEndsCall;
  if (speech && new_call) {
    candidate_.clear();
    speech_in_candidate_ = 0us;
    keep_last(pause_, kLeadIn);
  }
  pause_.insert(pause_.end(), sound.begin(), sound.end());
  keep_last(pause_, kEndsCall);
  if (speech) {
    speech_at_ = captured;
    speech_in_candidate_ += duration_of(sound);
  }
  // A word's tail is quieter than what counts as speech.
  if (captured - speech_at_ > kLeadIn) return;
  const bool proven = speech_in_candidate_ >= kLeastSpeech;
  if (proven && !candidate_.empty()) call_ = std::exchange(candidate_, {});
  auto& growing = proven ? call_ : candidate_;
  growing.insert(growing.end(), pause_.begin(), pause_.end());
  pause_.clear();
  keep_last(growing, kLongestCall);
}

}  // namespace pitlink::pit
