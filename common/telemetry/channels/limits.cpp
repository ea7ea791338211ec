#include "common/telemetry/channels/limits.h"

#include <fmt/format.h>

#include <ranges>

#include "common/telemetry/math/names.h"

namespace pitlink {
namespace {

// A dead sensor must not silence an alarm: a condition that is unknown for this long holds.
constexpr Duration kLongestUnknownCondition = 5s;
// After a longer silence, a wait starts again.
constexpr Duration kLongestSilence = 5s;

/// The least and the most that a signal's bits can say. Empty for floats and computed channels.
std::optional<std::pair<double, double>> reach_of(const Signal& signal) {
  if (signal.bits == 0 || signal.type == Signal::Type::kFloat) return std::nullopt;
  const auto ones = UINT64_MAX >> (64 - signal.bits);
  const bool has_sign = signal.type == Signal::Type::kSigned;
  const auto one = static_cast<double>(signal.value_of(has_sign ? ones / 2 + 1 : 0));
  const auto other = static_cast<double>(signal.value_of(has_sign ? ones / 2 : ones));
  return std::pair(std::min(one, other), std::max(one, other));
}

std::string objection_to_reach(const Tile& tile, const std::vector<const Signal*>& signals) {
  Spread reach;
  for (const auto* signal : signals) {
    const auto own = reach_of(*signal);
    if (!own) return "";
    reach.add(own->first);
    reach.add(own->second);
  }
  if (signals.empty()) return "";
  const auto refusal = [&](const char* how, const char* side, double limit) {
    return fmt::format("it is {} {} {:g}, since it can only be {:g} to {:g}", how, side, limit,
                       reach.least, reach.most);
  };
  if (tile.low && *tile.low <= reach.least) return refusal("never", "below", *tile.low);
  if (tile.low && *tile.low > reach.most) return refusal("always", "below", *tile.low);
  if (tile.high && *tile.high >= reach.most) return refusal("never", "above", *tile.high);
  if (tile.high && *tile.high < reach.least) return refusal("always", "above", *tile.high);
  return "";
}

std::string objection_to_levels(const Tile& tile, const std::vector<const Signal*>& signals) {
  if (tile.warn_low && tile.warn_high && *tile.warn_low > *tile.warn_high)
    return fmt::format("every value is below {:g} or above {:g}", *tile.warn_low, *tile.warn_high);
  if ((tile.warn_low && tile.warn_low < tile.low) || (tile.high && tile.warn_high > tile.high))
    return "its warning would come only after the alarm";
  for (const auto* signal : signals) {
    const Threshold threshold(tile, Level::kAlarm, *signal);
    if (threshold.unknown_states().empty()) continue;
    auto objection = fmt::format("{} has no \"{}\" (give a number, or \"bit 0\" for the lowest bit",
                                 signal->name, threshold.unknown_states().front());
    for (const auto& [raw, name] : signal->value_names | std::views::take(8))
      objection += ", or " + name;
    return objection + ")";
  }
  const auto objection =
      objection_to_reach({.low = tile.warn_low, .high = tile.warn_high}, signals);
  return objection.empty() ? objection_to_reach(tile, signals) : objection;
}

std::string condition_name(std::size_t tile) { return fmt::format("condition {}", tile); }

}  // namespace

std::vector<const Signal*> signals_for(const Catalogue& catalogue, const std::string& channel) {
  if (const auto* signal = catalogue.find(channel)) return {signal};
  return is_pattern(channel) ? gather(channel, catalogue.all()) : std::vector<const Signal*>();
}

std::string objection_to(const Tile& tile, const Catalogue& catalogue) {
  if (tile.low && tile.high && *tile.low > *tile.high)
    return fmt::format("every value is below {:g} or above {:g}", *tile.low, *tile.high);
  if (tile.has_limit()) {
    auto objection = objection_to_levels(tile, signals_for(catalogue, tile.channel));
    if (!objection.empty()) return objection;
  }
  if (tile.when.empty()) return "";
  const MathProgram program({.definitions = {{.name = condition_name(0), .expression = tile.when}}},
                            catalogue.all());
  if (!program.problems().empty()) return "its condition, " + program.problems().begin()->second;
  if (program.needs_laps()) return "a condition cannot use per_lap; make that a computed channel";
  return program.outputs().empty() ? "its condition has no channel in it" : "";
}

void Limits::configure(const std::vector<Tile>& tiles, std::shared_ptr<const Catalogue> catalogue) {
  auto limited = tiles;
  std::erase_if(limited, [](const Tile& tile) { return !tile.has_limit(); });
  if (limited == tiles_ && catalogue == catalogue_) return;
  *this = {};
  tiles_ = std::move(limited);
  catalogue_ = std::move(catalogue);
  MathPlan plan;
  for (std::size_t index = 0; index < tiles_.size(); ++index) {
    if (!tiles_[index].when.empty())
      plan.definitions.push_back({.name = condition_name(index), .expression = tiles_[index].when});
  }
  conditions_ = std::make_shared<MathProgram>(std::move(plan), catalogue_->all());
  computed_.emplace_back(conditions_, ComputedChannels::Samples::kAll);
  computed_.emplace_back(conditions_, ComputedChannels::Samples::kSome);
  const auto& outputs = conditions_->outputs();
  for (std::size_t index = 0; index < tiles_.size(); ++index) {
    // With a condition that is wrong, the limit counts alone.
    const auto condition = std::ranges::find(outputs, condition_name(index), &Signal::name);
    for (const auto* signal : signals_for(*catalogue_, tiles_[index].channel)) {
      for (const auto level : {Level::kWarning, Level::kAlarm}) {
        Rule rule{index,
                  level,
                  {tiles_[index], level, *signal},
                  condition == outputs.end() ? nullptr : &*condition};
        if (rule.threshold.is_set()) rules_[signal].push_back(std::move(rule));
      }
    }
  }
}

void Limits::check(std::span<const Sample> frame, Arrival arrival, const OnBreach& on_breach) {
  if (rules_.empty()) return;
  if (!conditions_->outputs().empty()) {
    const auto side = static_cast<std::size_t>(arrival);
    for (const auto& sample : frame) computed_[side].take(sample.at, *sample.signal, sample.value);
    computed_[side].finish_frame([&](const ComputedChannels::Result& result) {
      truths_.at(side)[&result.signal] = {result.value != 0, result.fresh_until};
    });
  }
  for (const auto& sample : frame) {
    const auto rules = rules_.find(sample.signal);
    if (rules == rules_.end()) continue;
    for (auto& rule : rules->second) check(rule, sample, arrival, on_breach);
  }
}

void Limits::check(Rule& rule, const Sample& sample, Arrival arrival, const OnBreach& on_breach) {
  const auto side = static_cast<std::size_t>(arrival);
  const auto& tile = tiles_[rule.tile];
  auto& progress = rule.progress.at(side);
  const auto excess = rule.threshold.excess(sample.value);
  bool past = excess.has_value();
  if (rule.condition != nullptr) {
    auto& truth = truths_.at(side)[rule.condition];
    if (!truth.known_until) truth.known_until = sample.at;
    past = past && (truth.holds || sample.at > *truth.known_until + kLongestUnknownCondition);
  }
  // A channel that is always this slow has not fallen silent.
  const auto interval = sample.at - progress.last_at.value_or(sample.at);
  const bool after_silence = interval > std::max(kLongestSilence, progress.pace.patience());
  progress.pace.note(sample.at, sample.signal->selector.has_value());
  if (!past || after_silence) progress.past_since.reset();
  if (past && !progress.past_since) progress.past_since = sample.at;
  progress.last_at = sample.at;
  const bool on = past && sample.at - *progress.past_since >= tile.wait;
  // Between two bursts of values that came ahead, the log has had the word.
  if (on != progress.on || arrival == Arrival::kAhead)
    rule.changes.add({sample.at, on ? 1.0 : 0.0}, arrival);
  progress.on = on;
  if (!on || !on_breach) return;
  on_breach({.signal = *sample.signal,
             .at = sample.at,
             .value = sample.value,
             .excess = *excess,
             .scale = rule.threshold.scale(),
             .group = is_pattern(tile.channel) ? std::string_view(tile.channel) : "",
             .level = rule.level});
}

void Limits::forget_before(Duration at) {
  for (auto& [signal, rules] : rules_) {
    for (auto& rule : rules) rule.changes.forget_before(at);
  }
}

bool Limits::is_on(const Tile& tile, Level level, const Signal& signal, double value,
                   Duration at) const {
  if (!tile.has_limit() || !Threshold(tile, level, signal).excess(value)) return false;
  if (tile.when.empty() && tile.wait == 0us) return true;
  const auto rules = rules_.find(&signal);
  if (rules == rules_.end()) return false;
  const auto limits_of = [](const Tile& each) {
    return std::tie(each.channel, each.low, each.high, each.warn_low, each.warn_high, each.states,
                    each.wait, each.when);
  };
  return std::ranges::any_of(rules->second, [&](const Rule& rule) {
    return rule.level == level && limits_of(tiles_[rule.tile]) == limits_of(tile) &&
           rule.changes.latest(at).value_or(Trace::Sample{}).value != 0;
  });
}

}  // namespace pitlink
