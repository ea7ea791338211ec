#include "common/outing/soundtrack.h"

#include <algorithm>

namespace pitlink {
namespace {

// Stamps wander by less than the first. Past the second, it is a gap or an overlap, not drift.
constexpr std::int64_t kWander = samples_in(3ms);
constexpr std::int64_t kDrift = samples_in(25ms);
// What is kept while the disk stalls.
constexpr std::int64_t kLongest = samples_in(30s);

}  // namespace

void Soundtrack::add(Duration at, Sound sound) {
  skip_to(at - duration_of(kLongest));
  const auto late = samples_in(at) - position_ - static_cast<std::int64_t>(waiting_.size());
  if (sound.empty()) return;
  if (late > kDrift || (late > 0 && waiting_.empty())) {
    waiting_.insert(waiting_.end(), static_cast<std::size_t>(late), 0);
  } else if (late > kWander) {
    waiting_.push_back(to_pcm16(sound[0]));
  } else if (late < -kWander) {
    sound =
        sound.subspan(late < -kDrift ? std::min(static_cast<std::size_t>(-late), sound.size()) : 1);
  }
  const auto before = std::ssize(waiting_);
  waiting_.resize(waiting_.size() + sound.size());
  std::ranges::transform(sound, waiting_.begin() + before, to_pcm16);
}

void Soundtrack::take(std::span<float> out) {
  const auto end =
      waiting_.begin() + static_cast<std::ptrdiff_t>(std::min(out.size(), waiting_.size()));
  const auto filled = std::transform(waiting_.begin(), end, out.begin(), [](std::int16_t sample) {
    return static_cast<float>(sample) / 32767;
  });
  std::fill(filled, out.end(), 0);
  waiting_.erase(waiting_.begin(), end);
  position_ += static_cast<std::int64_t>(out.size());
}

void Soundtrack::skip_to(Duration at) {
  const auto skipped = samples_in(at) - position_;
  if (skipped <= 0) return;
  const auto held = static_cast<std::int64_t>(waiting_.size());
  waiting_.erase(waiting_.begin(),
                 waiting_.begin() + static_cast<std::ptrdiff_t>(std::min(skipped, held)));
  position_ += skipped;
}

}  // namespace pitlink
