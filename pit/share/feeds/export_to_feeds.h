// Sends an outing or a bare log to servers, as the live feeds would have. Any thread.
#pragma once

#include "pit/outings/formats/export_job.h"
#include "pit/share/feeds/feed_target.h"

namespace pitlink::pit {

/// The job's output is not used. A server that fails after it has answered is waited for, up to a
/// minute. Returns the account.
[[nodiscard]] std::vector<Remark> export_to_feeds(const ExportJob& job,
                                                  const std::vector<FeedTarget>& targets,
                                                  const ExportProgress& progress);

}  // namespace pitlink::pit
