#include "proto/link_choice.h"

#include <tuple>

#include "proto/thin_judge.h"

namespace pitlink {
namespace {

// Pictures take two thirds of a link.
constexpr double kRoomForPictures = 1.5;
constexpr double kClearlyMore = 2;
// Much more, so that a free link that hovers about the mark does not run up a bill.
constexpr double kWorthPayingFor = 3;
constexpr BitRate kWillDoAgain{600};

constexpr Duration kShortestWait = 100ms;
constexpr Duration kLongestWait = 3s;
constexpr int kWaitGrowth = 3;
constexpr Duration kMovesCountFor = 6s;

/// Each calm spell takes back what one move has added to the wait.
Duration eased(Duration wait, Duration calm) {
  for (; wait > kShortestWait && calm > kMovesCountFor; calm -= kMovesCountFor) wait /= kWaitGrowth;
  return std::max(wait, kShortestWait);
}

double kbit_of(const LinkChoice::Option& link) {
  return link.capacity.value_or(LinkChoice::kWillDo).kbit;
}

auto rank_of(const LinkChoice::Option& link) {
  const bool will_do = kbit_of(link) >= LinkChoice::kWillDo.kbit;
  return std::tuple(will_do, will_do && !link.metered, kbit_of(link));
}

}  // namespace

bool LinkChoice::is_short(const Option& in_use, BitRate wanted) {
  return in_use.metered || !in_use.answering ||
         (in_use.capacity && in_use.capacity->kbit < kRoomForPictures * wanted.kbit);
}

bool LinkChoice::is_better(const Option& other, const Option& in_use, BitRate wanted) {
  if (!other.capacity) return false;
  const double theirs = other.capacity->kbit;
  const double ours = kbit_of(in_use);
  // With no pictures flowing, nothing is known against the link in use but its price.
  if (in_use.metered && !other.metered) {
    if (!in_use.capacity) return !ThinJudge::is_thin({theirs});
    return theirs >= kWillDoAgain.kbit || theirs > ours;
  }
  if (!in_use.capacity) return false;
  if (other.metered && !in_use.metered)
    return ours < std::min(kWillDo.kbit, kRoomForPictures * wanted.kbit) &&
           theirs > kWorthPayingFor * ours;
  return ours < kRoomForPictures * wanted.kbit && theirs > kClearlyMore * ours;
}

std::optional<std::size_t> LinkChoice::choose(std::span<const Option> links, std::size_t in_use,
                                              BitRate wanted, Time now) {
  const auto& present = links[in_use];
  std::optional<std::size_t> best;
  for (std::size_t index = 0; index < links.size(); ++index) {
    const auto& link = links[index];
    if (index == in_use || !link.answering ||
        (present.answering && !is_better(link, present, wanted)))
      continue;
    if (!best || rank_of(link) > rank_of(links[*best])) best = index;
  }
  if (best != candidate_) candidate_since_ = now;
  candidate_ = best;
  if (!best) return std::nullopt;

  const auto patience = eased(wait_, now - moved_at_);
  // What is known of the other link must be from after the trouble began: they may fade together.
  const bool confirmed = links[*best].measured_at > candidate_since_ || links[*best].metered;
  const auto wait = links[*best].metered ? std::max<Duration>(patience, 700ms) : patience;
  if (present.answering && (!confirmed || now - candidate_since_ < wait)) return std::nullopt;
  wait_ = std::min(kWaitGrowth * patience, kLongestWait);
  moved_at_ = now;
  candidate_.reset();
  return best;
}

}  // namespace pitlink
