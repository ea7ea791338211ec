#include "common/telemetry/channels/alarm_sight.h"

#include <fmt/format.h>

namespace pitlink {
namespace {

// For the way from the car.
constexpr Duration kLateness = 1s;
constexpr Duration kFirstValueWithin = 5s;
constexpr Duration kEveryMemberWithin = 10s;

std::string why_blind(const Telemetry& telemetry, const std::vector<const Signal*>& signals,
                      Duration at, Duration listened) {
  Shortfall lack{.members = static_cast<int>(signals.size())};
  Shortfall inner;
  std::string last_value;
  for (const auto* signal : signals) {
    const auto& trace = telemetry.trace(signal->name);
    if (trace.size() == 0) {
      ++lack.never_came;
    } else if (at > trace.fresh_until(trace.size() - 1) + kLateness) {
      ++lack.quiet;
      last_value = signal->text_of(trace[trace.size() - 1].value) +
                   (signal->unit.empty() ? "" : " " + signal->unit);
    } else {
      inner.add(trace.shortfall_at(Duration::max()));
    }
  }
  if (lack.never_came == lack.members) return listened > kFirstValueWithin ? "it has no value" : "";
  if (lack.quiet + lack.never_came == lack.members)
    return lack.members == 1 ? "it has gone quiet at " + last_value : "all have gone quiet";
  if (lack.quiet + lack.never_came > 0) inner.add(lack);
  const bool may_yet_come = inner.quiet == 0 && listened <= kEveryMemberWithin;
  if (!inner.any() || may_yet_come) return "";
  return (inner.members > 0 && !inner.short_sum ? "it sees only " : "it is ") +
         std::string(inner.members > 0 ? "" : "short: ") + inner.text();
}

}  // namespace

std::map<std::string, std::string> blind_limits(const Telemetry& telemetry,
                                                std::optional<Duration> at, Duration listened) {
  std::map<std::string, std::string> reasons;
  const auto& setup = telemetry.setup();
  for (const auto& tile : setup.layout.tiles) {
    if (!tile.has_limit()) continue;
    const auto& signals = telemetry.signals_of(tile.channel);
    std::string why;
    if (signals.empty()) {
      why = setup.catalogue->math()->problems().contains(tile.channel)
                ? "its expression is wrong"
                : "no DBC file has that channel";
    } else if (const Threshold threshold(tile, Level::kAlarm, *signals.front());
               !threshold.unknown_states().empty()) {
      why = fmt::format("it has no \"{}\"", threshold.unknown_states().front());
    } else if (at) {
      why = why_blind(telemetry, signals, *at, listened);
    }
    if (!why.empty()) reasons[tile.channel] = why;
  }
  return reasons;
}

bool is_still_past(const Telemetry& telemetry, const std::string& channel, Level level,
                   Duration at) {
  for (const auto& tile : telemetry.setup().layout.tiles) {
    if (tile.channel != channel) continue;
    for (const auto* signal : telemetry.signals_of(channel)) {
      const auto& trace = telemetry.trace(signal->name);
      const auto last = trace.latest(Duration::max());
      if (last && at <= trace.fresh_until(trace.size() - 1) + kLateness &&
          telemetry.limits().is_on(tile, level, *signal, last->value, last->at))
        return true;
    }
  }
  return false;
}

}  // namespace pitlink
