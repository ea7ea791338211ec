// Writes an outing's video and sound, or a part of them, as one file.
#pragma once

#include "common/sys/time_range.h"
#include "common/video/picture.h"
#include "pit/outings/footage/timeline.h"

namespace pitlink::pit {

/// Takes the share that is done, from 0 to 1. Returning false cancels.
using ExportProgress = std::function<bool(double)>;

/// Returns the picture for a moment of the outing with something drawn on it.
using Decorate = std::function<Picture(const Picture&, Duration at)>;

/// The output's ending chooses the format: .mp4 or .mkv. It appears only when it is complete.
void export_video(Timeline timeline, TimeRange range, const fs::path& output,
                  const ExportProgress& progress, const Decorate& decorate = nullptr);

}  // namespace pitlink::pit
