// The log, on standard error. Any thread.
#pragma once

#include <fmt/core.h>

#include <string_view>

namespace pitlink {

enum class Severity : unsigned char { kInfo, kWarning };

/// Past 50 lines in a burst, or one a second for long, lines are counted instead of written.
void log_line(Severity severity, std::string_view line);

template <typename... Args>
void log_info(fmt::format_string<Args...> format, Args&&... args) {
  log_line(Severity::kInfo, fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
void log_warning(fmt::format_string<Args...> format, Args&&... args) {
  log_line(Severity::kWarning, fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace pitlink
