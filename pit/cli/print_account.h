// Prints the account of a job on files, on standard error.
#pragma once

#include <fmt/format.h>

#include "common/sensors/log_account.h"

namespace pitlink::pit {

/// Not through the log, which only counts the lines that follow a DBC file's many warnings.
inline void print_account(const std::vector<Remark>& account) {
  for (const auto& remark : account)
    fmt::print(stderr, "{}{}\n", remark.warns ? "warning: " : "", remark.text);
}

}  // namespace pitlink::pit
