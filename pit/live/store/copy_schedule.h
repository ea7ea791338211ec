// Decides what to copy next, over all of the car's outings, and has it done: by urgency, with turns
// for an outing that the engineer has asked for. It is handed the link and the time. `step` is for
// one thread, and the rest for any.
#pragma once

#include <future>
#include <memory>

#include "common/sys/guarded.h"
#include "pit/live/store/copy_state.h"
#include "pit/live/store/file_copier.h"

namespace pitlink::pit {

/// What the pit records by itself of the current outing.
struct LiveSide {
  fs::path folder;
  Time origin;  ///< The outing's time 0, on the pit's clock.
};

class CopySchedule {
 public:
  CopySchedule(CopyLine& line, fs::path root, CopyScope scope);

  /// The outing that the car is in.
  void follow(const OutingKey& current);
  /// From now on, also copy what the pit misses of that outing as it goes on.
  void follow_live(LiveSide live);
  void fetch(int number);
  /// Stops copying an outing that the pit is about to remove, or has the car remove its own.
  /// The result says why that has failed, or is empty.
  [[nodiscard]] std::future<std::string> drop(const ListedOuting& outing, bool from_car);
  /// The car has been asked to close its segment: the copy is not whole until that has come too.
  void expect_segment();
  /// Readings that the car no longer holds in memory have to come from its logs.
  void note_missed_readings();
  [[nodiscard]] CopyState state() const;

  /// Does one piece of work; false when there was none. Throws when it failed.
  bool step();
  /// True after a failure, until that work has succeeded.
  [[nodiscard]] bool failing() const;

 private:
  struct Drop {
    ListedOuting outing;
    bool from_car = false;
    std::promise<std::string> problem;
  };
  struct Shared {
    std::optional<OutingKey> current;
    std::optional<LiveSide> live;
    std::set<int> asked_for;
    std::deque<std::shared_ptr<Drop>> to_drop;
    FileCopier::News news;
    CopyState state;
    Time progress_at;
    Time surveyed_at;
    int surveyed_resumptions = 0;
  };
  struct Job {
    Job(CopyClient& client, const fs::path& root, const OutingKey& outing)
        : key(outing), holes(client, outing), files(client, root, outing, holes) {}

    OutingKey key;
    HoleFiller holes;
    FileCopier files;
    Time rests_until;
    bool failed = false;
  };
  /// With neither task, the outing's files are to be listed.
  struct Choice {
    Job* job = nullptr;
    Urgency urgency{};
    std::optional<HoleFiller::Task> hole;
    std::optional<FileCopier::Task> file;
  };

  [[nodiscard]] bool is_dropping() const;
  void drop_next();
  void list_outings();
  [[nodiscard]] std::optional<Choice> choose();
  [[nodiscard]] std::optional<Choice> choose_within(Job& job) const;
  void run(const Choice& choice);
  void survey(Job& job);
  void publish(const Job& job);
  [[nodiscard]] HoleState hole_state(const Job& job, const Shared& shared) const;
  void keep_watch();
  void on_piece(std::size_t bytes);
  void count_bytes(std::size_t bytes);
  [[nodiscard]] FileCopier::News news_for(const Job& job) const;
  [[nodiscard]] Job* current_job();

  CopyLine& line_;
  fs::path root_;
  CopyScope scope_;
  Guarded<Shared> shared_;

  // For `step`.
  CopyClient client_;
  OutingKey current_;
  Time outings_due_at_;
  std::map<std::pair<int, std::uint64_t>, Job> jobs_;
  std::optional<Choice> running_;
  Time turn_ends_at_;  ///< Of the outings that were asked for.
  Time watched_at_;
  Time reconsidered_at_;
  Time link_steady_since_;
  Time link_was_up_at_;
  std::set<std::uint64_t> dropped_;
  int resumptions_ = 0;
  Time counted_from_;
  std::size_t counted_bytes_ = 0;
};

}  // namespace pitlink::pit
