#include "common/telemetry/math/group.h"

namespace pitlink {
namespace {

constexpr Duration kBetweenLooks = 100ms;
// A group is whole once nobody has joined for so long and all have come twice, or for the longer
// time.
constexpr Duration kSettledAfter = 1s;
constexpr Duration kSurelySettledAfter = 10s;

}  // namespace

Group::Group(Gathering gathering, std::size_t members)
    : gathering_(gathering), members_(members), tree_(2 * members) {}

void Group::set(std::size_t member, Trace::Sample sample, Duration fresh_until) {
  auto& known = members_[member];
  if (known.samples == 0) last_joined_at_ = sample.at;
  if (known.samples < 2) heard_once_ += ++known.samples == 1 ? 1 : -1;
  if (std::exchange(known.quiet, false)) --quiet_;
  known.fresh_until = fresh_until;
  last_at_ = std::max(last_at_, sample.at);
  fresh_until_ = std::max(fresh_until_, fresh_until);
  first_quiet_at_ = std::min(first_quiet_at_, fresh_until);
  auto node = members_.size() + member;
  tree_[node] = {sample.value, sample.value, sample.value, 1};
  while ((node /= 2) > 0) {
    tree_[node] = tree_[2 * node];
    tree_[node].add(tree_[2 * node + 1]);
  }
}

void Group::find_quiet() {
  first_quiet_at_ = Duration::max();
  fresh_until_ = Duration::min();
  quiet_ = 0;
  for (auto& member : members_) {
    if (member.samples == 0) continue;
    member.quiet = last_at_ > member.fresh_until;
    quiet_ += member.quiet ? 1 : 0;
    fresh_until_ = std::max(fresh_until_, member.fresh_until);
    if (!member.quiet) first_quiet_at_ = std::min(first_quiet_at_, member.fresh_until);
  }
  first_quiet_at_ = std::max(first_quiet_at_, last_at_ + kBetweenLooks);
}

bool Group::is_still_forming() {
  const auto patience = heard_once_ == 0 ? kSettledAfter : kSurelySettledAfter;
  formed_ = formed_ || tree_[1].count == members_.size() || last_at_ - last_joined_at_ >= patience;
  return !formed_;
}

std::optional<double> Group::value(std::span<const double> others) {
  if (last_at_ > first_quiet_at_) find_quiet();
  auto all = tree_[1];
  const bool adds_up = gathering_ == Gathering::kSum || gathering_ == Gathering::kCount;
  if (all.count == 0 || (adds_up && is_still_forming())) return std::nullopt;
  for (const auto other : others) all.add(other);
  if (std::isnan(all.sum)) return NAN;
  switch (gathering_) {
    case Gathering::kLeast: return all.least;
    case Gathering::kMost: return all.most;
    case Gathering::kMean: return all.mean();
    case Gathering::kCount: return static_cast<double>(all.count) - quiet_;
    default: return all.sum;
  }
}

Shortfall Group::shortfall() const {
  const auto never_came = static_cast<int>(members_.size() - tree_[1].count);
  if (never_came + quiet_ == 0 || gathering_ == Gathering::kCount) return {};
  return {static_cast<int>(members_.size()), never_came, quiet_, gathering_ == Gathering::kSum};
}

}  // namespace pitlink
