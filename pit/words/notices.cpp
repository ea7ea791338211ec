#include "pit/words/notices.h"

#include <fmt/format.h>

#include <ranges>

#include "common/words/clock_text.h"
#include "pit/words/health_rows.h"
#include "pit/words/verdicts.h"
#include "pit/words/wording.h"
#include "proto/plain_text.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kMostNotices = 4;
constexpr std::size_t kLongestNotice = 120;
// After this, the car is taken to be switched off, and not just out of range.
constexpr Duration kCopyMayResume = 2min;

/// The name that the engineer sees on its tile.
std::string name_of(const std::string& channel, const SensorState& sensors) {
  const auto label = sensors.labels.find(channel);
  return label != sensors.labels.end() ? label->second : channel;
}

void add_alarms(const PitState& state, const std::string& prefix, bool say_now,
                std::vector<Verdict>& alarms) {
  const auto& order = state.sensors.worst_first;
  std::vector<std::pair<std::string, std::string>> present(state.sensors.alarms.begin(),
                                                           state.sensors.alarms.end());
  std::ranges::stable_sort(
      present, {}, [&](const auto& alarm) { return std::ranges::find(order, alarm.first); });
  for (const auto& [channel, value] : present)
    alarms.push_back({fmt::format("{}{}{}  {}", say_now ? "NOW: " : "", prefix,
                                  name_of(channel, state.sensors), value),
                      Tone::kBad});
  for (const auto& [channel, value] : state.sensors.warnings)
    alarms.push_back(
        {fmt::format("{}{}  {}", prefix, name_of(channel, state.sensors), value), Tone::kCaution});
  for (const auto& [channel, why] : state.sensors.blind)
    alarms.push_back({fmt::format("{}The alarm of {} cannot see: {}", prefix,
                                  name_of(channel, state.sensors), why),
                      Tone::kCaution});
  std::vector<std::string> told;
  for (const auto& past : std::views::reverse(state.sensors.past_alarms)) {
    if (!past.missed || std::ranges::count(told, past.channel) > 0) continue;
    told.push_back(past.channel);
    alarms.push_back({fmt::format("{}Earlier, at {}: {} was {}", prefix, clock_text(past.at),
                                  name_of(past.channel, state.sensors), past.value),
                      Tone::kCaution});
  }
}

/// From the car's last word: an outage does not mend its disk.
void add_recording_fault(const PitState& state, const std::string& prefix, bool with_cautions,
                         std::vector<Verdict>& faults) {
  if (!state.car) return;
  const auto& recording = state.car->recording;
  const auto text = prefix + "The car is not recording";
  if (recording.state == Health::State::kFailed)
    faults.push_back({text + ": " + health_verdict(recording).text, Tone::kBad});
  if (recording.state == Health::State::kOff && with_cautions)
    faults.push_back({text, Tone::kCaution});
}

void add_faults(const PitState& state, const std::string& prefix, bool with_cautions,
                std::vector<Verdict>& faults) {
  add_recording_fault(state, prefix, with_cautions, faults);
  // Somebody is about to reach for the master switch.
  if (state.up() && state.copy.holes.missing > 0us)
    faults.push_back({prefix + holes_verdict(state.copy.holes).text, Tone::kAccent});
  int headings = 0;
  for (const auto& [name, verdict] : health_rows(state)) {
    if (!verdict) {
      ++headings;
      continue;
    }
    const bool in_car = headings == 1;
    const bool bad = verdict->tone == Tone::kBad;
    // The car's warnings repeat its faults, and a failed recording has its own words above.
    if (in_car && (name == "Warning" || (name == "Recording" && bad))) continue;
    // Both cars share the pit's devices, but not the copy.
    if (!in_car && !prefix.empty() && name != "Copy") continue;
    if (bad || (verdict->tone == Tone::kCaution && with_cautions)) {
      faults.push_back(
          {fmt::format("{}{} in the {}: {}", prefix, name, in_car ? "car" : "pit", verdict->text),
           verdict->tone});
    }
  }
}

/// The key is worth naming only while it would do something.
bool can_hush(const PitState* state) {
  return state != nullptr && (state->sensors.sounding ||
                              std::ranges::any_of(state->sensors.past_alarms, &PastAlarm::missed));
}

void shorten(std::vector<Verdict>& notices) {
  std::ranges::stable_partition(notices,
                                [](const Verdict& notice) { return notice.tone == Tone::kBad; });
  if (const auto count = notices.size(); count > kMostNotices) {
    notices.resize(kMostNotices);
    notices.back().text = fmt::format("and {} more", count - kMostNotices + 1);
  }
  for (auto& notice : notices) notice.text = plain_text(notice.text, kLongestNotice);
}

}  // namespace

Notices notices_for(const NoticeScope& scope) {
  Notices notices;
  if (scope.chosen != nullptr) {
    add_alarms(*scope.chosen, "", scope.past_on_show, notices.alarms);
    add_faults(*scope.chosen, "", !scope.health_on_show, notices.faults);
  }
  if (scope.other != nullptr) {
    const auto& line = scope.other->line;
    const auto prefix =
        (line.car_name.empty() ? "The other car" : car_title(line.car_number, line.car_name)) +
        ": ";
    add_alarms(*scope.other, prefix, scope.past_on_show, notices.alarms);
    add_faults(*scope.other, prefix, !scope.health_on_show, notices.faults);
    // Every lap has its blinks.
    if (!scope.other->up() && scope.other->at - line.since > 2s)
      notices.faults.push_back({prefix + link_verdict(*scope.other).text, Tone::kCaution});
  }
  const auto count = std::ranges::count(notices.alarms, Tone::kBad, &Verdict::tone);
  shorten(notices.alarms);
  shorten(notices.faults);
  auto last_line = count > 1 ? fmt::format("{} alarms", count) : "";
  if (!notices.alarms.empty() && (can_hush(scope.chosen) || can_hush(scope.other)))
    last_line += count > 1 ? ". Q hushes" : "Q hushes";
  if (!last_line.empty()) notices.alarms.push_back({last_line, Tone::kPlain});
  return notices;
}

std::string unfinished_copy(const PitState& state) {
  const bool under_way = state.up() || (state.line.phase == LineState::Phase::kLost &&
                                        state.at - state.line.since < kCopyMayResume);
  if (!under_way) return "";
  const auto car = car_title(state.line.car_number, state.line.car_name);
  if (const auto bytes = state.copy.bytes_left(); bytes > 0)
    return fmt::format("{} of the recording is still to be copied from {}.", size_text(bytes), car);
  if (const auto holes = state.copy.holes.missing; holes > 0us)
    return fmt::format("{} that outages hid is still to be copied from {}.", duration_text(holes),
                       car);
  return "";
}

}  // namespace pitlink::pit
