// Writes an outing, or a part of it, as one file.
#pragma once

#include "pit/options.h"
#include "pit/review/timeline.h"

namespace pitlink::pit {

/// Takes the share that is done, from 0 to 1. Returning false cancels.
using ExportProgress = std::function<bool(double)>;

/// The output's ending chooses the format: .mp4 or .mkv. It appears only when it is complete.
void export_outing(const Timeline& timeline, TimeRange range, const fs::path& output,
                   const ExportProgress& progress);

}  // namespace pitlink::pit
