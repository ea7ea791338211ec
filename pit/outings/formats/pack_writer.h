// Writes outings as one zip archive, which opens wherever their folders do. Any thread.
#pragma once

#include "pit/outings/formats/export_job.h"

namespace pitlink::pit {

/// Gives the next of a pack's bytes, which live until the next call, and none at its end. It sets
/// the share that is done. Throws when a file cannot be read.
using PackStream = std::function<std::string_view(double& done)>;
/// Needs no room on any disk.
[[nodiscard]] PackStream stream_pack(std::vector<ExportJob> outings);

/// Each job names an outing. The output appears only when it is complete. Returns the account.
[[nodiscard]] std::vector<Remark> write_pack(std::span<const ExportJob> outings,
                                             const fs::path& output,
                                             const ExportProgress& progress);

}  // namespace pitlink::pit
