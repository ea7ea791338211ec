// Writes channels as CSV. For the thread that exports.
#pragma once

#include "pit/outings/formats/writers.h"

namespace pitlink::pit {

void write_csv(const ExportJob& job, SampleSource& source, const ExportProgress& progress);

/// Quoted where CSV needs that, and marked as text where a spreadsheet would take it for a formula,
/// a number or a date.
[[nodiscard]] std::string csv_text(std::string_view text);

}  // namespace pitlink::pit
