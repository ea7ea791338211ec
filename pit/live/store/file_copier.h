// Copies one outing's files whole, and tells the car once the pit holds them all. For one thread.
//
// A name and a size do not identify a file: after a stick is emptied or changed, the car may offer
// another under both. So whatever the pit already has is compared with the car's first, and at the
// first difference the copy moves on to the folder of the outing's next set.
#pragma once

#include <deque>

#include "pit/live/store/copy_state.h"
#include "pit/live/store/hole_filler.h"

namespace pitlink::pit {

class FileCopier {
 public:
  struct Task {
    Urgency urgency{};
    std::string name;      ///< Empty when all files are there, and the car is to be told.
    bool vouches = false;  ///< The car is only to be told that the pit has a segment.
  };
  /// Counts that the pit raises when it has cause to list the current outing again.
  struct News {
    int segments_closed = 0;
    int readings_missed = 0;

    bool operator==(const News&) const = default;
  };

  FileCopier(CopyClient& client, fs::path root, OutingKey outing, const HoleFiller& holes)
      : client_(client), root_(std::move(root)), outing_(std::move(outing)), holes_(holes) {}

  [[nodiscard]] bool listing_due(Time now, News news) const;
  [[nodiscard]] bool knows(News news) const { return news == news_; }
  void list(Time now, News news);
  [[nodiscard]] std::optional<Task> next() const;
  void run(const Task& task);

  /// Sets how much there is, and how much of it the pit has.
  void describe(OutingCopy& outing, News news) const;
  [[nodiscard]] bool listed() const { return listed_at_.has_value(); }
  /// Whether the outing is over, and no file of it is missing.
  [[nodiscard]] bool has_all() const { return listing_.finished && wanted_.empty(); }
  [[nodiscard]] bool held() const { return held_; }
  [[nodiscard]] bool has_failed() const { return std::ranges::any_of(wanted_, &Wanted::failed); }
  [[nodiscard]] bool lacks_readings(News news) const;
  [[nodiscard]] std::set<int> cameras() const;

 private:
  struct Wanted {
    ListedFile listed;
    OutingFile file;
    bool open = false;        ///< A log that still grows, and is no part of the listing.
    bool to_compare = false;  ///< The pit has a file of this name.
    bool failed = false;
    std::int64_t begun = 0;  ///< The bytes in its ".part" when that was last looked at.
  };

  void take_files(std::vector<ListedFile> files);
  void note_needed_logs();
  void find_wanted();
  [[nodiscard]] bool lacks_freed_segments() const;
  void move_to_next_set();
  [[nodiscard]] Urgency urgency_of(const Wanted& wanted) const;
  /// Each returns false when the pit's file is another than the car's.
  [[nodiscard]] bool compare(Wanted& wanted);
  [[nodiscard]] bool fetch(const Wanted& wanted);
  /// Null when the car knows of all that the pit has.
  [[nodiscard]] const ListedFile* next_to_vouch_for() const;
  void vouch_for(const ListedFile& segment);
  void confirm_held();
  [[nodiscard]] CopyRequest request_for(const std::string& name, std::int64_t size) const;

  CopyClient& client_;
  fs::path root_;
  OutingKey outing_;
  const HoleFiller& holes_;

  CopyAnswer listing_;
  std::optional<Time> listed_at_;
  News news_;
  std::size_t unknown_files_ = 0;
  std::int64_t bytes_ = 0;

  int set_ = 1;
  fs::path folder_;
  std::set<std::string>
      alike_;  ///< The files there that are known to be the car's, or their start.
  std::map<std::string, std::int64_t> needed_logs_;  ///< With the size that covers what was missed.
  std::deque<Wanted> wanted_;
  std::string fetching_;
  std::set<std::string> verified_;  ///< Segments that the car has been told it may free.
  bool lacks_freed_ = false;
  bool held_ = false;
};

}  // namespace pitlink::pit
