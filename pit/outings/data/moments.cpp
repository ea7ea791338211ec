#include "pit/outings/data/moments.h"

#include <fmt/format.h>

#include "common/words/figures.h"

namespace pitlink::pit {

std::vector<Event> moments_of(std::span<const Event> recorded, const OutingNotes& notes,
                              std::span<const PastAlarm> found) {
  std::vector<Event> moments;
  std::ranges::copy_if(recorded, std::back_inserter(moments), [](const Event& event) {
    return event.kind == Event::Kind::kMark || event.kind == Event::Kind::kAlarm;
  });
  const auto known = std::ssize(moments);
  const auto find_recorded = [&](const auto& is_it) -> Event* {
    const auto end = moments.begin() + known;
    const auto event = std::find_if(moments.begin(), end, is_it);
    return event == end ? nullptr : &*event;
  };
  for (const auto& mark : notes.marks) {
    auto* same = find_recorded([&](const Event& event) {
      return event.kind == Event::Kind::kMark && std::chrono::abs(event.at - mark.at) < kSameMark;
    });
    if (same != nullptr) {
      same->value = mark.text;
    } else {
      moments.push_back({.kind = Event::Kind::kMark, .at = mark.at, .value = mark.text});
    }
  }
  for (const auto& alarm : found) {
    const auto* same = find_recorded([&](const Event& event) {
      return event.channel == alarm.channel && event.at <= alarm.at + alarm.length + 1s &&
             alarm.at <= event.at + event.length + 1s;
    });
    if (same == nullptr)
      moments.push_back({Event::Kind::kAlarm, alarm.at, alarm.length, alarm.channel, alarm.value});
  }
  std::ranges::stable_sort(moments, {}, &Event::at);
  return moments;
}

std::string moment_text(const Event& moment) {
  if (moment.kind == Event::Kind::kMark) return moment.value.empty() ? "Mark" : moment.value;
  return fmt::format("{} was {}{}", moment.channel, moment.value,
                     moment.length >= 1ms ? ", for " + duration_text(moment.length) : "");
}

}  // namespace pitlink::pit
