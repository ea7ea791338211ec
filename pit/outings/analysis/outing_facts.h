// What a list says about each outing: its driver, its length and its best lap. They are worked out
// on a thread of its own, one outing after another. Any thread.
#pragma once

#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"
#include "pit/outings/open/library.h"

namespace pitlink::pit {

struct OutingFacts {
  std::string driver;
  std::string notes;
  Duration length{};
  std::vector<Lap> laps;

  /// "Ana, 12:30, best 1:08.81 of 9", with what is known.
  [[nodiscard]] std::string text() const;
};

class OutingFactFinder {
 public:
  explicit OutingFactFinder(Library& library);

  /// What is known so far. Asks for the rest.
  [[nodiscard]] std::optional<OutingFacts> facts_of(const fs::path& outing);
  /// For an outing that has grown, or whose notes or lines have changed.
  void look_again(const fs::path& outing);
  /// Rises with each outing that has been read.
  [[nodiscard]] int version() const { return version_; }

 private:
  struct Entry {
    bool asked = false;
    std::optional<OutingFacts> facts;
  };

  Library& library_;
  Guarded<std::map<fs::path, Entry>> entries_;
  Guarded<std::deque<fs::path>> requests_;
  BoundedQueue<bool> wake_{1};
  std::atomic<int> version_ = 0;
  std::jthread thread_;
};

}  // namespace pitlink::pit
