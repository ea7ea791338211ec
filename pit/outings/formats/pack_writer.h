// Writes outings as one zip archive, which opens wherever their folders do. Any thread.
#pragma once

#include "pit/outings/formats/export_job.h"

namespace pitlink::pit {

/// Each job names an outing. The output appears only when it is complete. Returns the account.
[[nodiscard]] std::vector<Remark> write_pack(std::span<const ExportJob> outings,
                                             const fs::path& output,
                                             const ExportProgress& progress);

}  // namespace pitlink::pit
