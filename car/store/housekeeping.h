// Repairs what power cuts left open, and removes what a pit holds when space runs low. It is handed
// the time. Not thread-safe.
#pragma once

#include <span>

#include "car/store/outing_store.h"

namespace pitlink::car {

class Housekeeping {
 public:
  Housekeeping(OutingStore& store, const RecordConfig& config);

  /// Does one piece of work, and returns how long to wait before the next.
  [[nodiscard]] Duration step(Time now);

 private:
  struct Removable {
    fs::path folder;
    std::uint64_t id = 0;
    bool confirmed = false;
  };

  void make_room();
  /// False when that was not enough.
  [[nodiscard]] bool remove_until_room(std::span<const Removable> outings);
  [[nodiscard]] bool space_is_low();
  /// In the order in which they may go.
  [[nodiscard]] std::vector<Removable> removable() const;

  OutingStore& store_;
  std::int64_t reserve_bytes_;
  bool remove_unconfirmed_;
  std::set<fs::path> stuck_;  ///< Outings that could not be removed.
  std::vector<NumberedFolder> unrepaired_;
  std::optional<int> surveyed_with_;  ///< The present outing's number at the time.
  Time counted_at_;
  Time made_room_at_;
};

}  // namespace pitlink::car
