#include "common/sys/progress.h"

#include <pthread.h>

#include <array>
#include <atomic>
#include <optional>
#include <set>

#include "common/sys/clock.h"
#include "common/sys/guarded.h"

namespace pitlink {
namespace {

struct Mover;

Guarded<std::set<const Mover*>>& movers() {
  // Never destroyed, since threads may outlive the start of an exit.
  static auto& all = *new Guarded<std::set<const Mover*>>;
  return all;
}

struct Mover {
  Mover() {
    pthread_getname_np(pthread_self(), name.data(), name.size());
    movers().with([this](auto& all) { all.insert(this); });
  }
  Mover(const Mover&) = delete;
  Mover& operator=(const Mover&) = delete;
  ~Mover() {
    movers().with([this](auto& all) { all.erase(this); });
  }

  std::array<char, 16> name{};
  std::atomic<Time> moved_at = now();
};

thread_local std::optional<Mover> own_mover;

}  // namespace

void note_progress() {
  if (!own_mover) own_mover.emplace();
  renew_progress();
}

void renew_progress() {
  if (own_mover) own_mover->moved_at = now();
}

std::string stuck_thread(Duration limit) {
  return movers().with([&](const auto& all) -> std::string {
    for (const auto* mover : all) {
      if (now() - mover->moved_at.load() > limit) return mover->name.data();
    }
    return "";
  });
}

}  // namespace pitlink
