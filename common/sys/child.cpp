#include "common/sys/child.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

#include "common/sys/error.h"

namespace pitlink {
namespace {

/// By way of higher numbers, so that none is overwritten before its turn.
void hand_over(posix_spawn_file_actions_t& actions, const std::vector<int>& descriptors) {
  const auto count = static_cast<int>(descriptors.size());
  const int spare = std::max(std::ranges::max(descriptors) + 1, count);
  for (int index = 0; index < count; ++index)
    posix_spawn_file_actions_adddup2(&actions, descriptors[index], spare + index);
  for (int index = 0; index < count; ++index)
    posix_spawn_file_actions_adddup2(&actions, spare + index, index);
  posix_spawn_file_actions_addclosefrom_np(&actions, count);
}

}  // namespace

Child::Child(std::vector<std::string> words) : Child(std::move(words), {}) {}

Child::Child(std::vector<std::string> words, const std::vector<int>& descriptors)
    : apart_(!descriptors.empty()) {
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  // It must inherit neither our blocked SIGTERM, nor our ignored SIGPIPE, which is what ends it
  // after the car has crashed.
  posix_spawnattr_t attributes{};
  posix_spawnattr_init(&attributes);
  sigset_t broken_pipe{};
  sigaddset(&broken_pipe, SIGPIPE);
  posix_spawnattr_setsigdefault(&attributes, &broken_pipe);
  posix_spawnattr_setflags(&attributes,
                           static_cast<short>(POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF |
                                              (apart_ ? POSIX_SPAWN_SETPGROUP : 0)));
  posix_spawn_file_actions_t actions{};
  posix_spawn_file_actions_init(&actions);
  if (apart_) hand_over(actions, descriptors);
  const int error =
      posix_spawnp(&pid_, arguments[0], &actions, &attributes, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  if (error != 0) fail("cannot run {}: {} (install it)", words[0], reason(error));
}

Child::~Child() {
  // Until it has been waited for, its number cannot be another's.
  if (succeeded_) return;
  kill(apart_ ? -pid_ : pid_, apart_ ? SIGKILL : SIGTERM);
  (void)succeeded(true);
}

std::optional<bool> Child::succeeded(bool wait) {
  if (int status = 0; !succeeded_ && waitpid(pid_, &status, wait ? 0 : WNOHANG) != 0)
    succeeded_ = status == 0;
  return succeeded_;
}

}  // namespace pitlink
