#include "common/audio/jitter_buffer.h"

#include <cmath>

#include "common/audio/pitch.h"

namespace pitlink {
namespace {

constexpr double samples(Duration duration) { return static_cast<double>(samples_in(duration)); }

// On top of the latest arrival of the last seconds.
constexpr Duration kReserve = 3ms;
constexpr Duration kFirstWait = 12ms;
// A stall longer than this is not worth waiting for next time.
constexpr Duration kLargestReserve = 60ms;
constexpr Duration kLongestDepth = 400ms;
// Longer than MP3's longest.
constexpr Duration kLongFrame = 90ms;
constexpr Duration kSlackForLongFrames = 200ms;
constexpr Duration kCallGap = 300ms;
// Ten times the drift of a poor crystal, and a twentieth of a semitone.
constexpr double kMaxSpeedChange = 0.003;
constexpr Duration kSteeringTime = 2s;
constexpr Duration kCutAbove = 15ms;
constexpr Duration kBetweenCuts = 30ms;
constexpr auto kFadePerSample = static_cast<float>(1 / samples(60ms));
constexpr auto kBlendPerSample = static_cast<float>(1 / samples(2ms));
// The interpolation reads this far ahead.
constexpr double kLookAhead = 3;

}  // namespace

void JitterBuffer::push(Sound sound, Time now) {
  // Long frames come over a thin link, two at a time and less evenly.
  slack_ = duration_of(sound) >= kLongFrame ? kSlackForLongFrames : 0us;
  if (now - pushed_at_ > kCallGap + slack_) {
    // Whatever still waits was not taken by the speaker, and is stale.
    if (now - pushed_at_ > kLongestDepth + slack_)
      samples_.resize(static_cast<std::size_t>(std::ceil(position_)));
    start_at_ = now + kFirstWait + slack_ / 2;
    low_briefly_ = RecentBest<double>(250ms);
    low_for_long_ = RecentBest<double>(2s);
  }
  // How much later this could have come, whatever the phase of the speaker's blocks.
  if (playing_) note_reserve(waiting() - samples(std::min(now - pulled_at_, kBlockDuration)), now);
  pushed_at_ = now;
  samples_.insert(samples_.end(), sound.begin(), sound.end());
  position_ += std::max(waiting() - samples(kLongestDepth + slack_), 0.0);
  forget_played();
}

void JitterBuffer::pull(Block& block, Time now) {
  if (now - pushed_at_ > 2 * kLongestDepth) position_ = static_cast<double>(samples_.size());
  if (!playing_ && now >= start_at_ && waiting() >= kBlockSamples) {
    playing_ = true;
    blend_ = 0;
  }
  pulled_at_ = now;
  if (!playing_ && stand_in_gain_ <= 0) {
    block.fill(0);
    gained_ -= kBlockSamples;
    return forget_played();
  }
  const double speed = playing_ ? steer(now) : 1;
  for (auto& out : block) {
    if (playing_ && waiting() < kLookAhead) begin_stand_in();
    if (!playing_) {
      out = next_stand_in();
      gained_ -= 1;
      continue;
    }
    const auto whole = static_cast<std::size_t>(position_);
    out = interpolate(Sound(samples_).subspan(whole - 1, 4),
                      static_cast<float>(position_ - static_cast<double>(whole)));
    position_ += speed;
    gained_ += speed - 1;
    if (blend_ < 1) {
      out = out * blend_ + next_stand_in() * (1 - blend_);
      blend_ += kBlendPerSample;
    }
  }
  forget_played();
}

// The reserve is how much later a piece of speech could have come without being missed. Its lowest
// recent value shows how much of the delay is wasted: whatever lies above a small margin.
//
// Two windows watch it. The long one keeps enough delay for the worst hiccup of the last seconds.
// The short one sheds a large surplus, such as the burst after a stall, without waiting for that. A
// small surplus or shortfall is worked off by playing a hair faster or slower, which also absorbs
// the drift between two sound cards. A large surplus would take too long that way, so one period of
// the voice's pitch is cut out, which the ear does not notice.
double JitterBuffer::steer(Time now) {
  // A speaker that takes two blocks at once needs more than the arrivals alone suggest.
  note_reserve(waiting() - kBlockSamples + samples(kReserve) - 2 * kLookAhead, now);
  const double excess =
      std::max(low_for_long_.value() - gained_ - samples(kReserve + slack_ / 4),
               low_briefly_.value() - gained_ - samples(kLargestReserve + slack_));
  if (excess > samples(kCutAbove) && waiting() > 2 * kLongestPeriod + kBlockSamples &&
      now - cut_at_ >= kBetweenCuts) {
    cut_at_ = now;
    cut_period();
  }
  return 1 + std::clamp(excess / samples(kSteeringTime), -kMaxSpeedChange, kMaxSpeedChange);
}

void JitterBuffer::note_reserve(double reserve, Time now) {
  low_briefly_.add(reserve + gained_, now);
  low_for_long_.add(reserve + gained_, now);
}

void JitterBuffer::cut_period() {
  const auto ahead = std::span(samples_).subspan(static_cast<std::size_t>(position_) - 1);
  const auto period = find_period(ahead);
  for (std::size_t at = 0; at < period; ++at) {
    const float later = static_cast<float>(at) / static_cast<float>(period);
    ahead[at + period] = ahead[at] * (1 - later) + ahead[at + period] * later;
  }
  position_ += static_cast<double>(period);
  gained_ += static_cast<double>(period);
}

void JitterBuffer::begin_stand_in() {
  playing_ = false;
  ++underruns_;
  const auto played = Sound(samples_).first(static_cast<std::size_t>(position_));
  const auto loop = played.last(find_period(played.last(kHistory)));
  stand_in_.assign(loop.begin(), loop.end());
  stand_in_at_ = 0;
  stand_in_gain_ = 1;
}

float JitterBuffer::next_stand_in() {
  if (stand_in_gain_ <= 0) return 0;
  const float sample = stand_in_[stand_in_at_++ % stand_in_.size()] * stand_in_gain_;
  stand_in_gain_ -= kFadePerSample;
  return sample;
}

void JitterBuffer::forget_played() {
  const auto played =
      static_cast<std::ptrdiff_t>(position_) - static_cast<std::ptrdiff_t>(kHistory);
  samples_.erase(samples_.begin(), samples_.begin() + played);
  position_ -= static_cast<double>(played);
}

Duration JitterBuffer::depth() const { return duration_of(static_cast<std::int64_t>(waiting())); }

}  // namespace pitlink
