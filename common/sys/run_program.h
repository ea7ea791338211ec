// Runs another program to its end, without a shell. Throws when it is not installed.
#pragma once

#include <fmt/ranges.h>

#include "common/sys/child.h"
#include "common/sys/error.h"

namespace pitlink {

using Words = std::vector<std::string>;

inline bool program_succeeds(const Words& words) {
  return Child(words).succeeded(true).value_or(false);
}

/// Also throws when it fails. Its own complaint is then in the log.
inline void run_program(const Words& words) {
  if (!program_succeeds(words))
    fail("\"{}\" failed (the line before says why)", fmt::join(words, " "));
}

}  // namespace pitlink
