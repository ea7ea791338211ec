#include "car/store/housekeeping.h"

#include <algorithm>

#include "common/outing/seal.h"
#include "common/sys/log.h"

namespace pitlink::car {
namespace {

// Some minutes of recording above the reserve, so that removing never holds it up.
constexpr std::int64_t kHeadroomBytes = 300'000'000;
constexpr Duration kTurn = 500ms;
constexpr Duration kRecountInterval = 60s;

}  // namespace

Housekeeping::Housekeeping(OutingStore& store, const RecordConfig& config)
    : store_(store),
      reserve_bytes_(config.reserve_bytes),
      remove_unconfirmed_(config.remove_unconfirmed) {}

Duration Housekeeping::step(Time now) {
  try {
    store_.disk().require_mounted();
    (void)store_.disk().space();
  } catch (const std::runtime_error&) {
    // The recorder reports this. Another stick may come back, so all is surveyed again.
    surveyed_with_.reset();
    unrepaired_.clear();
    stuck_.clear();
    return kTurn;
  }
  if (surveyed_with_ != store_.number()) {
    surveyed_with_ = store_.number();
    unrepaired_ = list_outing_folders(store_.disk().folder());
  }
  if (now - made_room_at_ >= kTurn) {
    make_room();
    made_room_at_ = now;
  }
  if (!unrepaired_.empty()) {
    const auto folder = std::move(unrepaired_.back());
    unrepaired_.pop_back();
    if (folder.number != store_.number() && repair_outing(folder.path) > 0)
      log_info("repaired {}", folder.path.string());
  } else if (now - counted_at_ > kRecountInterval) {
    counted_at_ = now;
    std::int64_t bytes = 0;
    for (const auto& outing : removable()) bytes += store_.bytes_in(outing.folder, outing.id);
    store_.set_removable_bytes(bytes);
  }
  return unrepaired_.empty() ? kTurn : 0ms;
}

bool Housekeeping::space_is_low() {
  const auto space = store_.disk().space();
  return space.free < std::min(reserve_bytes_ + kHeadroomBytes, space.total / 4);
}

void Housekeeping::make_room() {
  if (!space_is_low()) return;
  const auto outings = removable();
  const auto unconfirmed = std::ranges::find(outings, false, &Removable::confirmed);
  if (remove_until_room({outings.begin(), unconfirmed})) return;
  while (store_.free_verified_segment()) {
    if (!space_is_low()) return;
  }
  if (!remove_until_room({unconfirmed, outings.end()})) store_.set_removable_bytes(0);
}

bool Housekeeping::remove_until_room(std::span<const Removable> outings) {
  for (const auto& [folder, id, confirmed] : outings) {
    // Removing takes seconds, in which the stick may have been changed.
    if (stuck_.contains(folder) || read_manifest(folder).value_or(Manifest{}).id != id) continue;
    try {
      remove_outing(folder);
    } catch (const std::runtime_error& error) {
      log_warning("cannot make room: {}", error.what());
      stuck_.insert(folder);
      continue;
    }
    log_info("removed {} to make room", folder.string());
    if (!space_is_low()) return true;
  }
  return false;
}

std::vector<Housekeeping::Removable> Housekeeping::removable() const {
  const auto held = store_.held_by_pit();
  std::vector<Removable> confirmed;
  std::vector<Removable> others;
  if (held.empty() && !remove_unconfirmed_) return confirmed;
  for (const auto& folder : list_outing_folders(store_.disk().folder())) {
    const auto listed = held.lower_bound({folder.number, 0});
    if (!remove_unconfirmed_ && (listed == held.end() || listed->first != folder.number)) continue;
    const auto manifest = read_manifest(folder.path);
    if (!manifest || manifest->id == 0 || manifest->id == store_.id() ||
        manifest->format > kOutingFormat)
      continue;
    const bool is_held = held.contains({folder.number, manifest->id});
    (is_held ? confirmed : others).push_back({folder.path, manifest->id, is_held});
  }
  if (remove_unconfirmed_) confirmed.insert(confirmed.end(), others.begin(), others.end());
  return confirmed;
}

}  // namespace pitlink::car
