// Something that happened in an outing: one line of its events file.
#pragma once

#include "common/sys/file.h"

namespace pitlink {

struct Event {
  enum class Kind : std::uint8_t {
    kLinkUp,
    kLinkDown,
    kMark,
    kPitCall,
    kDriverCall,
    kLinkWeak,
    kLinkGood,
    kPitLate,  ///< The pit's computer did not let it run.
    kAlarm,
  };

  Kind kind{};
  Duration at{};        ///< Since the outing began.
  Duration length{};    ///< Of a call, an alarm or the pit's lateness.
  std::string channel;  ///< Of an alarm.
  std::string value;    ///< Its worst, in words.

  bool operator==(const Event&) const = default;
};

[[nodiscard]] std::string to_line(const Event& event);

/// Passes over lines that are damaged or of an unknown kind.
[[nodiscard]] std::vector<Event> parse_events(std::string_view text);

}  // namespace pitlink
