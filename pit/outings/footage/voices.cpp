#include "pit/outings/footage/voices.h"

#include <algorithm>

namespace pitlink::pit {
namespace {

// More than the tracks of a segment are ever out of order, and than a decoder needs to settle.
constexpr Duration kMargin = 200ms;

}  // namespace

Voices::Voices(const Timeline& timeline, Duration from) : cursor_(timeline), from_(from) {
  if (!timeline.spans.empty()) cursor_.seek(timeline.span_at(from - kMargin), from - kMargin);
  waiting_ = cursor_.next();
}

void Voices::read(std::span<float> out) {
  samples_read_ += std::ssize(out);
  for (; waiting_ && waiting_->at < from_ + duration_of(samples_read_) + kMargin;
       waiting_ = cursor_.next()) {
    if (waiting_->track == Track::kVideo || !waiting_->used() || waiting_->at < from_ - kMargin)
      continue;
    const auto track = static_cast<std::size_t>(waiting_->track);
    tracks_.at(track).add(waiting_->at - from_, decoders_.at(track)->decode(view(*waiting_->data)));
  }
  second_.resize(out.size());
  tracks_[0].take(out);
  tracks_[1].take(second_);
  std::ranges::transform(out, second_, out.begin(), [](float driver, float pit) {
    return std::clamp(driver + pit, -1.0F, 1.0F);
  });
}

}  // namespace pitlink::pit
