#include "pit/live/store/copier.h"

namespace pitlink::pit {

Copier::Copier(Channel& channel, const fs::path& root, CopyScope scope, bool on_metered_links)
    : channel_(channel), on_metered_links_(on_metered_links), schedule_(*this, root, scope) {
  if (!root.empty())
    thread_ = start_worker("copier", std::bind_front(&Copier::run, this), &health_);
}

CopyState Copier::state() const {
  auto state = schedule_.state();
  state.problem = health_.get().detail;
  return state;
}

void Copier::run(const std::stop_token& stop) {
  yield_to_live_work();
  stop_ = stop;
  for (bool busy = false; sleep_for(busy ? 0ms : 50ms, stop);) {
    busy = schedule_.step();
    if (!schedule_.failing()) health_.set(Health::State::kOk);
  }
}

}  // namespace pitlink::pit
