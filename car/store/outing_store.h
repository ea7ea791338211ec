// The car's outings on disk: numbers the present one, and remembers which ones a pit holds.
// Any thread.
#pragma once

#include <atomic>
#include <map>
#include <set>

#include "car/config/config.h"
#include "car/store/disk.h"
#include "common/outing/manifest.h"
#include "common/outing/recorder.h"

namespace pitlink::car {

class OutingStore : public OutingPlace {
 public:
  OutingStore(const RecordConfig& config, Manifest manifest,
              Disk::Measure measure = Disk::measure_file_system);

  [[nodiscard]] fs::path open() override;
  [[nodiscard]] std::int64_t check() override;

  /// Of the present outing's folder; 0 before there is one.
  [[nodiscard]] int number() const { return number_; }
  [[nodiscard]] std::uint64_t id() const { return manifest_.id; }
  [[nodiscard]] Disk& disk() { return disk_; }

  /// By number and identity: after a change of stick, one outing can have two folders.
  [[nodiscard]] std::set<std::pair<int, std::uint64_t>> held_by_pit() const;
  void confirm_held(int number, std::uint64_t id);

  /// A pit has this segment. It is forgotten at a restart, and the pit then says so again.
  void note_verified(const fs::path& segment, std::uint64_t outing_id, std::int64_t size);
  /// Removes the oldest that is not its camera's newest, whose number the next one follows. False
  /// when there is none.
  bool free_verified_segment();

  /// Counted only once for an outing that is over.
  [[nodiscard]] std::int64_t bytes_in(const fs::path& folder, std::uint64_t id);

  /// What removing old outings could free counts as room.
  void set_removable_bytes(std::int64_t bytes) { removable_bytes_ = bytes; }

 private:
  [[nodiscard]] fs::path folder() const { return disk_.folder() / outing_folder_name(number_); }
  [[nodiscard]] std::int64_t room(std::int64_t at_least) const;

  Disk disk_;
  std::int64_t reserve_bytes_;
  Manifest manifest_;
  std::atomic<int> number_ = 0;
  std::atomic<std::int64_t> removable_bytes_ = 0;
  Guarded<std::map<std::pair<fs::path, std::uint64_t>, std::int64_t>> counted_;
  struct Verified {
    std::uint64_t outing_id = 0;
    std::int64_t size = 0;
  };
  Guarded<std::map<fs::path, Verified>> verified_;
  std::atomic<std::int64_t> verified_bytes_ = 0;  ///< In the present outing.
  dev_t opened_on_ = 0;
};

}  // namespace pitlink::car
