// Lets SIGTERM and SIGINT end a job on files, whatever it is in the middle of. The signals must be
// held. Any thread.
#pragma once

#include <atomic>
#include <thread>

#include "common/sys/file.h"

namespace pitlink::pit {

class StopGuard {
 public:
  /// A job that has not ended half a second after a signal is ended by force, with status 1, and
  /// these files of its are removed.
  explicit StopGuard(std::vector<fs::path> drafts = {});

  [[nodiscard]] bool stopped() const { return stopped_; }

 private:
  std::atomic<bool> stopped_ = false;
  std::jthread watcher_;
};

}  // namespace pitlink::pit
