#include "pit/cli/stop_guard.h"

#include <unistd.h>

#include <cstdio>

#include "common/sys/clock.h"
#include "common/sys/signals.h"

namespace pitlink::pit {

StopGuard::StopGuard(std::vector<fs::path> drafts)
    : watcher_([this, drafts = std::move(drafts)](const std::stop_token& job_ended) {
        while (!wait_for_stop_signal(0us)) {
          if (!sleep_for(20ms, job_ended)) return;
        }
        stopped_ = true;
        if (!sleep_for(500ms, job_ended)) return;
        for (const auto& draft : drafts) unlink(draft.c_str());
        std::fputs("pitlink-pit: cancelled\n", stderr);
        _exit(1);
      }) {}

}  // namespace pitlink::pit
