// The table of laps, in words: times, sectors, and each channel that counts per lap. For the
// telemetry's thread.
#pragma once

#include "common/telemetry/channels/telemetry.h"
#include "common/words/verdict.h"

namespace pitlink {

struct LapTable {
  struct Row {
    std::optional<Lap> lap;  ///< Empty for the ideal lap.
    std::vector<Verdict> cells;
  };

  std::vector<std::string> headings;
  std::vector<Row> rows;
  /// The skidpad's result, why laps are unsure, and what to change about the lines.
  std::vector<Verdict> remarks;
};

[[nodiscard]] LapTable make_lap_table(const Telemetry& telemetry);

}  // namespace pitlink
