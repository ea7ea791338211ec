// Writes the channels of an outing or a bare log as CSV.
#pragma once

#include "pit/data/telemetry.h"
#include "pit/review/export.h"

namespace pitlink::pit {

struct CsvPlan {
  TimeRange range;
  /// With a rate, each row has every channel's latest value. Without, each sample has a row.
  std::optional<double> rate_hz;
  std::vector<std::string> channels;  ///< Empty for all.
};

/// The output appears only when it is complete.
void export_csv(const fs::path& input, const Catalogue& catalogue, const CsvPlan& plan,
                const fs::path& output, const ExportProgress& progress);

/// Quoted where CSV needs that, and marked as text where a spreadsheet would take it for a formula,
/// a number or a date.
[[nodiscard]] std::string csv_text(std::string_view text);

}  // namespace pitlink::pit
