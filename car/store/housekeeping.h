// Repairs what power cuts left open, and removes old outings when space runs low, on a thread of
// its own.
#pragma once

#include "car/store/outing_store.h"

namespace pitlink::car {

class Housekeeping {
 public:
  Housekeeping(OutingStore& store, const RecordConfig& config);

 private:
  struct Removable {
    fs::path folder;
    std::uint64_t id = 0;
  };

  void run(const std::stop_token& stop);
  void make_room();
  [[nodiscard]] bool space_is_low();
  /// In the order in which they may go.
  [[nodiscard]] std::vector<Removable> removable() const;

  OutingStore& store_;
  std::int64_t reserve_bytes_;
  bool remove_unconfirmed_;
  std::set<fs::path> stuck_;  ///< Outings that could not be removed.
  std::jthread thread_;
};

}  // namespace pitlink::car
