#include "common/telemetry/channels/alarms.h"

#include "common/telemetry/math/names.h"

namespace pitlink {
namespace {

// A spike of one sample must be seen and heard too. An alarm for an older sample would be over.
constexpr Duration kAlarmHold = 3s;
constexpr std::ptrdiff_t kMostPastAlarms = 100;

std::string value_in_words(const Breach& breach) {
  const auto& unit = breach.signal.unit;
  auto words = breach.signal.text_of(breach.value) + (unit.empty() ? "" : " " + unit);
  if (!breach.group.empty()) words.append(" (").append(own_name(breach.signal.name)).append(")");
  return words;
}

/// A hundred cells under one limit make one alarm.
std::string channel_of(const Breach& breach) {
  return breach.group.empty() ? breach.signal.name : std::string(breach.group);
}

}  // namespace

void Alarms::add(const Breach& breach, Arrival arrival, std::optional<Duration> now) {
  if (breach.level != level_) return;
  if (now && *now - breach.at <= kAlarmHold) raise(breach, *now);
  if (arrival == Arrival::kInOrder && level_ == Level::kAlarm) extend_stretch(breach);
}

void Alarms::raise(const Breach& breach, Duration now) {
  const auto [entry, first] = raised_.try_emplace(channel_of(breach));
  auto& alarm = entry->second;
  // The log repeats what has come ahead of it, and the newest value must stand.
  const bool overtaken = !first && (breach.at < alarm.last_sample || breach.at <= alarm.member_at);
  if (overtaken && (!alarm.on || breach.excess <= alarm.excess)) return;
  if (!alarm.on) alarm = {.first_sample = breach.at, .on = true};
  // Among many, a better cell's value does not replace the worst one's while that is past too.
  const bool replaces = alarm.value_shown && (breach.signal.name == alarm.member ||
                                              breach.at - alarm.member_at > kAlarmHold / 2);
  if (replaces || breach.excess >= alarm.excess) {
    alarm.member = breach.signal.name;
    alarm.member_at = breach.at;
    alarm.value = value_in_words(breach);
    alarm.excess = breach.excess;
    alarm.value_shown = false;
  }
  alarm.last_sample = std::max(alarm.last_sample, breach.at);
  alarm.raised_at = now;
  alarm.severity = std::max(alarm.severity, breach.excess / breach.scale);
}

void Alarms::extend_stretch(const Breach& breach) {
  const auto channel = channel_of(breach);
  if (const auto before = open_.find(channel);
      before != open_.end() &&
      breach.at > before->second.alarm.at + before->second.alarm.length + kAlarmHold) {
    complete_.push_back(std::move(before->second.alarm));
    open_.erase(before);
  }
  const auto [entry, fresh] = open_.try_emplace(channel);
  auto& [alarm, excess] = entry->second;
  if (fresh) alarm = {.channel = channel, .at = breach.at, .missed = true};
  alarm.length = std::max(alarm.length, breach.at - alarm.at);
  if (fresh || breach.excess > excess) {
    alarm.value = value_in_words(breach);
    excess = breach.excess;
  }
  if (const auto raised = raised_.find(channel); raised != raised_.end() &&
                                                 breach.at >= raised->second.first_sample &&
                                                 breach.at <= raised->second.last_sample)
    alarm.missed = false;
}

std::vector<PastAlarm> Alarms::advance(Duration now, Duration log_complete_to) {
  for (auto& [channel, alarm] : raised_) {
    alarm.on = alarm.on && (alarm.held || now - alarm.raised_at <= kAlarmHold);
    alarm.value_shown = true;
  }
  std::erase_if(open_, [&](const auto& entry) {
    const auto& alarm = entry.second.alarm;
    const bool over = log_complete_to > alarm.at + alarm.length + kAlarmHold;
    if (over) complete_.push_back(alarm);
    return over;
  });
  std::ranges::stable_sort(complete_, {}, &PastAlarm::at);
  history_.insert(history_.end(), complete_.begin(), complete_.end());
  if (std::ssize(history_) > kMostPastAlarms)
    history_.erase(history_.begin(), history_.end() - kMostPastAlarms);
  return std::exchange(complete_, {});
}

void Alarms::hold(const IsStillPast& is_still_past, bool link_is_down) {
  for (auto& [channel, alarm] : raised_) {
    alarm.held = alarm.on && is_still_past(channel);
    alarm.cut_off = alarm.held && link_is_down;
  }
}

void Alarms::hush() {
  for (auto& [channel, alarm] : raised_) {
    alarm.hushed = true;
    alarm.on = alarm.on && !alarm.cut_off;
  }
  for (auto& alarm : history_) alarm.missed = false;
}

std::map<std::string, std::string> Alarms::present() const {
  std::map<std::string, std::string> values;
  for (const auto& [channel, alarm] : raised_) {
    if (alarm.on)
      values[channel] = alarm.cut_off ? "was " + alarm.value + " when the link went" : alarm.value;
  }
  return values;
}

std::vector<std::string> Alarms::worst_first() const {
  std::vector<std::string> channels;
  for (const auto& [channel, alarm] : raised_) {
    if (alarm.on) channels.push_back(channel);
  }
  std::ranges::stable_sort(channels, std::greater(),
                           [&](const auto& channel) { return raised_.at(channel).severity; });
  return channels;
}

bool Alarms::sounding() const {
  return std::ranges::any_of(raised_, [](const auto& entry) {
    return entry.second.on && !entry.second.hushed && !entry.second.cut_off;
  });
}

}  // namespace pitlink
