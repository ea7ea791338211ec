// Failures of set-up, worded for the person who has to fix them.
#pragma once

#include <fmt/format.h>

#include <cerrno>
#include <stdexcept>
#include <string>

namespace pitlink {

template <typename... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) {
  throw std::runtime_error(fmt::format(format, std::forward<Args>(args)...));
}

/// The system's words for an errno value, starting in lower case.
[[nodiscard]] std::string reason(int error = errno);

}  // namespace pitlink
