#include "common/sys/worker.h"

#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

#include "common/sys/clock.h"
#include "common/sys/log.h"
#include "common/sys/progress.h"

namespace pitlink {
namespace {

constexpr Duration kRetryPause = 400ms;

/// From the main thread's, so that work that starts again does not add to it.
void change_niceness(int change) {
  setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()),
              getpriority(PRIO_PROCESS, static_cast<id_t>(getpid())) + change);
}

}  // namespace

void HealthLight::set(Health::State state, std::string detail) {
  const Health next{state, std::move(detail)};
  const auto before = health_.with([&](Health& health) { return std::exchange(health, next); });
  if (before == next || subject_.empty()) return;
  if (state == Health::State::kFailed) {
    log_warning("{}: {}", subject_, next.detail);
  } else if (!next.detail.empty()) {
    log_info("{}: {}", subject_, next.detail);
  }
}

std::jthread start_worker(const char* name, Work work, HealthLight* light) {
  return std::jthread([name, work = std::move(work), light](const std::stop_token& stop) {
    pthread_setname_np(pthread_self(), name);
    HealthLight own_light(name);
    while (true) {
      try {
        work(stop);
        return;
      } catch (const std::exception& error) {
        (light != nullptr ? *light : own_light).set(Health::State::kFailed, error.what());
      }
      renew_progress();
      if (!sleep_for(kRetryPause, stop)) return;
    }
  });
}

void yield_to_live_work() { change_niceness(5); }
void raise_priority() { change_niceness(-10); }

}  // namespace pitlink
