// A computed channel as the engineer writes it, and all that a catalogue needs to compute them.
#pragma once

#include <string>
#include <vector>

#include "common/telemetry/timing/track.h"

namespace pitlink {

struct MathDefinition {
  std::string name;
  std::string unit;
  std::string expression;

  /// From NAME=EXPRESSION or NAME[UNIT]=EXPRESSION. Throws unless the name is one; the expression
  /// can only be judged beside a catalogue.
  [[nodiscard]] static MathDefinition parse(std::string_view typed);
  [[nodiscard]] std::string text() const;
  bool operator==(const MathDefinition&) const = default;
};

struct MathPlan {
  std::vector<MathDefinition> definitions;
  /// These two say where laps begin, for `per_lap`.
  Gates gates;
  Tracks tracks;
};

}  // namespace pitlink
