#include "common/sys/signals.h"

#include <csignal>

namespace pitlink {
namespace {

sigset_t stop_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  return signals;
}

}  // namespace

void hold_stop_signals() {
  const auto signals = stop_signals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

bool wait_for_stop_signal(Duration timeout) {
  const auto signals = stop_signals();
  timeout = std::max(timeout, Duration::zero());
  const timespec wait{static_cast<time_t>(timeout / 1s), static_cast<long>((timeout % 1s) / 1ns)};
  return sigtimedwait(&signals, nullptr, &wait) > 0;
}

}  // namespace pitlink
