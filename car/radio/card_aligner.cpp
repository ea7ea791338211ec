#include "car/radio/card_aligner.h"

#include <cmath>

namespace pitlink::car {
namespace {

constexpr auto kKept = samples_in(300ms);
constexpr Duration kJump = 20ms;
constexpr double kMemoryBlocks = 6000;
// The canceller learns any fixed offset within this. Only beyond it is the position moved, since
// each move has to be learnt again.
constexpr auto kTolerance = static_cast<double>(samples_in(2500us));
constexpr double kWorstCrystal = 1e-3;

}  // namespace

bool CardAligner::Pace::add(Time captured) {
  const auto late = captured - last_.value_or(captured) - kBlockDuration;
  const bool follows = last_ && std::chrono::abs(late) < kJump;
  if (!follows) *this = {};
  last_ = captured;
  const double shift = follows ? to_seconds(late) / to_seconds(kBlockDuration) : 0;
  late_ -= shift * weight_;
  age_by_late_ += late_ - shift * age_;
  age_squared_ += 2 * age_ + weight_;
  age_ += weight_;
  for (auto* sum : {&weight_, &age_, &age_squared_, &late_, &age_by_late_})
    *sum *= 1 - 1 / kMemoryBlocks;
  weight_ += 1;
  return follows;
}

double CardAligner::Pace::block_length() const {
  // Until half a second has been seen, the nominal pace is the better guess.
  constexpr double kPrior = 1e4;
  if (weight_ == 0) return 1;
  const double slope =
      (age_by_late_ - age_ * late_ / weight_) / (age_squared_ - age_ * age_ / weight_ + kPrior);
  return 1 - std::clamp(slope, -kWorstCrystal, kWorstCrystal);
}

void CardAligner::add_reference(const Block& block, Time captured) {
  if (!reference_pace_.add(captured)) {
    reference_.clear();
    position_.reset();
  }
  reference_.insert(reference_.end(), block.begin(), block.end());
  reference_end_ = captured + kBlockDuration;
  if (const auto surplus = std::ssize(reference_) - kKept; surplus > 0) {
    reference_.erase(reference_.begin(), reference_.begin() + static_cast<std::ptrdiff_t>(surplus));
    if (position_) *position_ -= static_cast<double>(surplus);
  }
}

std::optional<Block> CardAligner::take(Time captured) {
  const double by_stamps =
      static_cast<double>(reference_.size()) - to_seconds(reference_end_ - captured) * kSoundRate;
  if (!position_ || std::abs(offset_) > kTolerance ||
      std::abs(*position_ - by_stamps) > static_cast<double>(samples_in(kJump))) {
    position_ = by_stamps;
    offset_ = 0;
  }
  auto& position = *position_;
  if (position < 1 || position + kBlockSamples + 4 > static_cast<double>(reference_.size()))
    return std::nullopt;
  offset_ += (position - by_stamps - offset_) / 50;
  voice_pace_.add(captured);
  const double step = voice_pace_.block_length() / reference_pace_.block_length();
  Block block;
  for (auto& sample : block) {
    const auto whole = static_cast<std::size_t>(position);
    sample = interpolate(Sound(reference_).subspan(whole - 1, 4),
                         static_cast<float>(position - static_cast<double>(whole)));
    position += step;
  }
  return block;
}

}  // namespace pitlink::car
