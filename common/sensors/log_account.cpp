#include "common/sensors/log_account.h"

#include <fmt/format.h>

namespace pitlink {
namespace {

Remark flaw_remark(Flaw flaw, std::int64_t count) {
  const auto say = [&](std::string_view before, std::string_view noun, std::string_view after) {
    return Remark{fmt::format("{} {}{}", before, counted(count, noun), after),
                  flaw != Flaw::kOtherEvent && flaw != Flaw::kLongPause};
  };
  switch (flaw) {
    case Flaw::kUnreadableLine: return say("skipped", "line", " that could not be read");
    case Flaw::kBrokenGpsMessage:
      return say("skipped", "GPS message", " with a wrong checksum, or none");
    case Flaw::kDamagedPart: return say("skipped", "part", " of the file, damaged or cut off");
    case Flaw::kOversizedPart:
      return say("skipped", "container", " of over 16 MB, where loggers write 128 kB");
    case Flaw::kErrorFrame: return say("skipped", "error frame", "");
    case Flaw::kLoggerLoss: return say("the logger says that it lost frames,", "time", "");
    case Flaw::kOtherEvent: return say("skipped", "event", " of other kinds, such as statistics");
    case Flaw::kStrayStamp:
      return say("replaced", "time stamp", " that did not fit the ones before and after");
    case Flaw::kOutOfOrder:
      return say("moved", "reading", ", stamped too early, to the time of the one before");
    case Flaw::kClockSetBack:
      return say("the clock was set back", "time", ", and what follows is joined on");
    case Flaw::kClockSetAhead:
      return say("the clock was set ahead by over a month", "time",
                 ", and what follows is joined on");
    case Flaw::kLongPause: return say("kept", "pause", " of over a minute");
  }
  return {};
}

}  // namespace

void LogAccount::note(Flaw flaw, std::int64_t line, std::int64_t count) {
  if (count > 0) flaws.try_emplace(flaw, Tally{0, line}).first->second.count += count;
}

void LogAccount::add(const LogAccount& other) {
  for (const auto& [flaw, tally] : other.flaws) note(flaw, 0, tally.count);
  assumptions.insert(other.assumptions.begin(), other.assumptions.end());
}

std::int64_t LogAccount::unreadable() const {
  std::int64_t count = 0;
  for (const auto& [flaw, tally] : flaws) count += flaw <= Flaw::kOversizedPart ? tally.count : 0;
  return count;
}

std::vector<Remark> LogAccount::remarks() const {
  std::vector<Remark> all;
  for (const auto& [flaw, tally] : flaws) {
    auto& remark = all.emplace_back(flaw_remark(flaw, tally.count));
    if (tally.first_line > 0)
      remark.text +=
          fmt::format(" ({}line {})", tally.count > 1 ? "first in " : "", tally.first_line);
  }
  for (const auto& assumption : assumptions) all.push_back({assumption, true});
  return all;
}

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace pitlink
