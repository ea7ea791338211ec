// The list of outings: those in a folder, together with those that are still on the car.
#pragma once

#include "pit/live/store/copy_state.h"
#include "pit/outings/footage/find_outings.h"

namespace pitlink::pit {

enum class End : std::uint8_t { kPit, kCar };

struct OutingRow {
  FoundOuting here;  ///< Without a folder for one that is only on the car.
  std::optional<OutingCopy> on_car;
  bool in_reach = true;

  /// "FST 05, outing 12", or a bare log's name.
  [[nodiscard]] std::string title() const;
  /// "recording", "40% copied", or empty for one that the car does not have.
  [[nodiscard]] std::string copy_words() const;
  [[nodiscard]] int percent_copied() const;
  [[nodiscard]] bool date_is_unsure() const {
    return here.manifest.dated_by == OutingDate::Source::kCar;
  }
  /// From the pit, only what lies below `recordings`: any other folder is somebody's stick or
  /// archive.
  [[nodiscard]] bool can_be_removed(End end, const fs::path& recordings) const;
  /// What to ask before that, which says whether it is the last copy.
  [[nodiscard]] std::string question_before_removal(End end) const;
  [[nodiscard]] bool can_be_fetched() const {
    return on_car && (on_car->current || !(on_car->wanted || on_car->whole));
  }
};

/// The car's outings come first.
[[nodiscard]] std::vector<OutingRow> outing_rows(const std::vector<FoundOuting>& found,
                                                 const std::string& car_name,
                                                 const CopyState& copy);

}  // namespace pitlink::pit
