// Finds the moments of one outing that the pit has not seen, or has seen only small, and fetches
// them from the car's segments as fills. For one thread.
#pragma once

#include "pit/live/store/copy_client.h"
#include "pit/live/store/coverage.h"
#include "pit/live/store/pit_folder.h"
#include "pit/live/store/urgency.h"

namespace pitlink::pit {

class HoleFiller {
 public:
  struct Task {
    Urgency urgency{};
    int camera = 1;
    Stretch stretch;
  };
  struct View {
    fs::path folder;        ///< That holds what came live.
    std::set<int> cameras;  ///< That the car records.
    bool current = false;
    /// While the pit follows the outing as it goes on: up to when its own recording is written.
    std::optional<Duration> until;
  };

  HoleFiller(CopyClient& client, OutingKey outing) : client_(client), outing_(std::move(outing)) {}

  /// Looks at the disk. The rest goes by what this found.
  void survey(View view);
  [[nodiscard]] std::optional<Task> next(Time now) const;
  void fill(const Task& task, Time now);

  [[nodiscard]] const Coverage& coverage() const { return coverage_; }
  [[nodiscard]] const fs::path& folder() const { return view_.folder; }
  [[nodiscard]] bool follows_live() const { return view_.until.has_value(); }
  [[nodiscard]] bool has_failed() const { return failed_ && next_; }
  [[nodiscard]] bool watched() const { return watched_; }
  /// What is still to be fetched, over all cameras, without the last moments of the present.
  [[nodiscard]] Duration missing() const { return missing_; }
  /// Holes that the car's recording has too.
  [[nodiscard]] Duration unrecorded() const { return unrecorded_; }

 private:
  void survey_camera(int camera, const Stretches& live);
  void offer(const Task& task);
  void fetch(const LocatedPart& part, ByteView head, int camera);

  CopyClient& client_;
  OutingKey outing_;
  View view_;
  Coverage coverage_;
  /// By camera: where the car has given all that it has.
  std::map<int, Stretches> settled_;
  std::optional<Task> next_;
  Time rests_until_;
  bool failed_ = false;
  bool watched_ = false;
  Duration missing_{};
  Duration unrecorded_{};
};

}  // namespace pitlink::pit
