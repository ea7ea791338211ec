#include "pit/live/store/stretches.h"

namespace pitlink::pit {

void Stretches::add(Stretch stretch, Duration reach) {
  if (stretch.to < stretch.from) return;
  const auto first = std::ranges::lower_bound(all_, stretch.from - reach, {}, &Stretch::to);
  const auto last = std::ranges::upper_bound(all_, stretch.to + reach, {}, &Stretch::from);
  if (first != last)
    stretch = {std::min(stretch.from, first->from), std::max(stretch.to, last[-1].to)};
  all_.insert(all_.erase(first, last), stretch);
}

void Stretches::add(const Stretches& others, Duration reach) {
  for (const auto& stretch : others.all_) add(stretch, reach);
}

Stretches Stretches::without(const Stretches& others, Duration shortest) const {
  Stretches left;
  const auto keep = [&](Stretch piece) {
    if (piece.length() > shortest) left.all_.push_back(piece);
  };
  for (auto rest : all_) {
    for (auto other = std::ranges::upper_bound(others.all_, rest.from, {}, &Stretch::to);
         other != others.all_.end() && other->from < rest.to; ++other) {
      keep({rest.from, other->from});
      rest.from = other->to;
    }
    keep(rest);
  }
  return left;
}

Duration Stretches::total() const {
  Duration sum{};
  for (const auto& stretch : all_) sum += stretch.length();
  return sum;
}

}  // namespace pitlink::pit
