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
    kLinkGood
  };

  Kind kind{};
  Duration at{};      ///< Since the outing began.
  Duration length{};  ///< Of a call.

  bool operator==(const Event&) const = default;
};

[[nodiscard]] std::string to_line(const Event& event);

/// Passes over lines that are damaged or of an unknown kind.
[[nodiscard]] std::vector<Event> parse_events(std::string_view text);

}  // namespace pitlink
