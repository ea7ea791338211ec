#include "car/system/child.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

#include "common/sys/error.h"

namespace pitlink::car {

Child::Child(std::vector<std::string> words) {
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  // It must not inherit our blocked SIGTERM.
  posix_spawnattr_t attributes{};
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  const int error =
      posix_spawnp(&pid_, arguments[0], nullptr, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  if (error != 0) fail("cannot run {}: {} (install it)", words[0], reason(error));
}

Child::~Child() {
  if (succeeded(false)) return;
  kill(pid_, SIGTERM);
  (void)succeeded(true);
}

std::optional<bool> Child::succeeded(bool wait) {
  if (int status = 0; !succeeded_ && waitpid(pid_, &status, wait ? 0 : WNOHANG) != 0)
    succeeded_ = status == 0;
  return succeeded_;
}

}  // namespace pitlink::car
