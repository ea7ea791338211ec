#include "pit/words/wording.h"

#include <fmt/format.h>

#include "common/words/clock_text.h"

namespace pitlink::pit {

std::string car_title(int number, const std::string& name) {
  return number != 0 ? fmt::format("#{}  {}", number, name) : name;
}

std::string copy_text(const CopyState& copy) {
  if (!copy.problem.empty()) return copy.problem;
  if (!copy.listed) return "waiting for the car";
  if (std::ranges::none_of(copy.outings, &OutingCopy::wanted)) return "nothing to copy";
  if (copy.whole()) return "up to date";
  if (copy.bytes_left() == 0) return "closing the last segment";
  const auto left = copy.time_left();
  return fmt::format("{} to go{}", size_text(copy.bytes_left()),
                     left ? ", " + duration_text(std::max<Duration>(*left, 1s)) : "");
}

std::string alarm_text(const Event& alarm) {
  return fmt::format("Alarm at {}: {} was {}", clock_text(alarm.at), alarm.channel, alarm.value);
}

}  // namespace pitlink::pit
