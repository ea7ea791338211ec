#include "pit/outings/footage/outing_events.h"

#include <algorithm>
#include <map>

#include "common/outing/outing_files.h"

namespace pitlink::pit {
namespace {

/// One end's events, with each link-up folded into the outage that it ends.
std::vector<Event> with_outages(const std::vector<Event>& noted, Duration end) {
  std::vector<Event> events;
  std::optional<Duration> down_at;
  for (const auto& event : noted) {
    if (event.kind == Event::Kind::kLinkDown) {
      down_at = down_at.value_or(event.at);
    } else if (event.kind != Event::Kind::kLinkUp) {
      events.push_back(event);
    } else if (down_at) {
      events.push_back(
          {.kind = Event::Kind::kLinkDown, .at = *down_at, .length = event.at - *down_at});
      down_at.reset();
    }
  }
  if (down_at && *down_at < end)
    events.push_back({Event::Kind::kLinkDown, *down_at, end - *down_at});
  return events;
}

/// A car takes a pit that is late for long enough for a lost link. The pit knows better.
void drop_silences_of_a_late_pit(std::vector<Event>& events) {
  // The car looks at the link ten times a second, and the clocks agree only so well.
  constexpr Duration kMargin = 300ms;
  std::map<Duration, Duration> late_until;
  for (const auto& event : events) {
    if (event.kind == Event::Kind::kPitLate) late_until[event.at] = event.at + event.length;
  }
  std::erase_if(events, [&](const Event& event) {
    if (event.kind != Event::Kind::kLinkDown) return false;
    auto late = late_until.upper_bound(event.at);
    if (late == late_until.begin() || std::prev(late)->second + kMargin < event.at) return false;
    auto until = std::prev(late)->second;
    for (; late != late_until.end() && late->first < until + kMargin; ++late) until = late->second;
    return event.at + event.length < until + kMargin;
  });
}

}  // namespace

std::vector<Event> read_outing_events(const fs::path& folder, Duration end,
                                      std::vector<std::string>& notes) {
  std::vector<Event> events;
  for (const auto origin : {Origin::kCar, Origin::kLive}) {
    const auto file = folder / OutingFile{OutingFile::Kind::kEvents, origin}.name();
    try {
      if (!fs::exists(file)) continue;
      auto noted = with_outages(parse_events(read_file(file, 64 << 20)), end);
      // The car's list may have been copied in mid-outage; the pit's then knows how that ended.
      events.insert(events.end(), noted.begin(), noted.end());
    } catch (const std::runtime_error& error) {
      notes.emplace_back(error.what());
    }
  }
  drop_silences_of_a_late_pit(events);
  std::ranges::sort(
      events, {}, [](const Event& event) { return std::tie(event.kind, event.channel, event.at); });
  std::vector<Event> merged;
  for (const auto& event : events) {
    // Both ends stamp a mark alike; each sees an outage or a call start a moment apart.
    const auto tolerance = event.kind == Event::Kind::kMark ? 5ms : 300ms;
    if (merged.empty() || merged.back().kind != event.kind ||
        merged.back().channel != event.channel || event.at - merged.back().at > tolerance) {
      merged.push_back(event);
    } else if (event.kind == Event::Kind::kLinkDown) {
      merged.back().length = std::min(merged.back().length, event.length);
    }
  }
  std::ranges::stable_sort(merged, {}, &Event::at);
  return merged;
}

}  // namespace pitlink::pit
