// The writer of each format of data. For the thread that exports.
#pragma once

#include "pit/outings/data/sample_source.h"
#include "pit/outings/formats/export_job.h"

namespace pitlink::pit {

/// MoTeC's log, and its laps in an .ldx beside it.
void write_ld(const ExportJob& job, SampleSource& source, const ExportProgress& progress);
/// Only the laps, for an .ld file of the same range.
void write_ldx(const ExportJob& job, SampleSource& source, const ExportProgress& progress);
void write_mat(const ExportJob& job, SampleSource& source, const ExportProgress& progress);
void write_mcap(const ExportJob& job, SampleSource& source, const ExportProgress& progress);

/// For writers that go through the samples twice, so that they need not hold them.
[[nodiscard]] inline ExportProgress first_half(const ExportProgress& progress) {
  return [progress](double done) { return progress(done / 2); };
}
[[nodiscard]] inline ExportProgress second_half(const ExportProgress& progress) {
  return [progress](double done) { return progress(0.5 + done / 2); };
}

}  // namespace pitlink::pit
