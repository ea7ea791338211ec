// What was found in a log, and what was passed over or mended on the way. Not thread-safe.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "proto/units.h"

namespace pitlink {

using WallTime = std::chrono::sys_time<Duration>;

enum class Flaw : std::uint8_t {
  kUnreadableLine,
  kBrokenGpsMessage,
  kDamagedPart,
  kOversizedPart,
  kErrorFrame,
  kLoggerLoss,
  kOtherEvent,
  kStrayStamp,
  kOutOfOrder,
  kClockSetBack,
  kClockSetAhead,
  kLongPause,
};

/// One line of an account.
struct Remark {
  std::string text;
  bool warns = false;  ///< Something may be missing or wrong.
};

struct LogAccount {
  struct Tally {
    std::int64_t count = 0;
    std::int64_t first_line = 0;  ///< 0 where there are no lines to name.
  };

  std::string format;
  std::map<Flaw, Tally> flaws;
  std::set<std::string> assumptions;  ///< What the file left open.
  /// When the file's own clock showed 0, if it says.
  std::optional<WallTime> clock_zero;

  void note(Flaw flaw, std::int64_t line, std::int64_t count = 1);
  /// Adds another file's, whose lines can then no longer be named.
  void add(const LogAccount& other);
  /// Lines, sentences and parts that could not be read.
  [[nodiscard]] std::int64_t unreadable() const;
  [[nodiscard]] std::vector<Remark> remarks() const;
};

/// "1 frame", or "2 frames".
[[nodiscard]] std::string counted(std::int64_t count, std::string_view noun);

}  // namespace pitlink
