// Hands any bytes to each parser that we wrote, and to the code behind it. A refusal is fine; a
// crash, or a result that does not survive being written and read again, is a finding.
#pragma once

#include "proto/units.h"

namespace pitlink::fuzz {

struct Target {
  /// Its examples and past findings are in tests/fuzz/inputs/NAME.
  std::string_view name;
  void (*run)(ByteView);
};

[[nodiscard]] std::span<const Target> targets();

}  // namespace pitlink::fuzz
