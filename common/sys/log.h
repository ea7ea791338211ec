// The log, on standard error. Any thread.
#pragma once

#include <fmt/format.h>

#include <string_view>

#include "proto/status.h"

namespace pitlink {

enum class Severity : unsigned char { kInfo, kWarning };

/// Past 50 lines in a burst, or one a second for long, lines are counted instead of written.
void log_line(Severity severity, std::string_view line);

/// The last few, oldest first.
[[nodiscard]] std::vector<Warning> recent_warnings();
/// For a command whose own output says it all.
void silence_log();

template <typename... Args>
void log_info(fmt::format_string<Args...> format, Args&&... args) {
  log_line(Severity::kInfo, fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
void log_warning(fmt::format_string<Args...> format, Args&&... args) {
  log_line(Severity::kWarning, fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace pitlink
