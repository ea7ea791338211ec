// Fills in the pit's copy of the car's outings, on a thread of its own: the current outing first,
// then those asked for, then today's. Any thread.
#pragma once

#include <map>
#include <set>

#include "common/sys/worker.h"
#include "pit/options.h"
#include "pit/store/copy_client.h"
#include "pit/store/copy_state.h"
#include "pit/store/pit_folder.h"

namespace pitlink::pit {

class Copier {
 public:
  /// An empty `root` copies nothing.
  Copier(Channel& channel, fs::path root, CopyScope scope);

  /// The outing that the car is in.
  void follow(const OutingKey& current);
  void fetch(int number);
  /// The car has been asked to close its segment: the copy is not whole until that has come too.
  void expect_segment();
  void receive(Bytes message) { client_.receive(std::move(message)); }

  [[nodiscard]] CopyState state() const;

 private:
  struct Shared {
    std::optional<OutingKey> current;
    std::set<int> asked_for;
    int segments_expected = 0;
    CopyState state;
    Time progress_at;
  };
  /// What is known of one outing's files.
  struct Listing {
    CopyAnswer answer;
    std::vector<ListedFile> missing;  ///< The next one last.
    std::int64_t bytes = 0;
    std::optional<Time> at;
    int segments_expected = 0;
    std::size_t unknown_files = 0;
    bool done = false;
    Time failed_at;
  };

  void run(const std::stop_token& stop);
  /// False when there was nothing to do.
  bool step(const std::stop_token& stop);
  void list_outings(const std::stop_token& stop);
  /// The outings to work on, most urgent first.
  [[nodiscard]] std::vector<OutingCopy> queue() const;
  bool advance(const OutingCopy& outing, Listing& listing, const std::stop_token& stop);
  void list_files(const OutingCopy& outing, Listing& listing, const std::stop_token& stop);
  void publish(const OutingCopy& outing, const Listing& listing, std::int64_t partial_bytes);
  void count_bytes(std::int64_t bytes);
  [[nodiscard]] OutingKey key_of(const ListedOuting& outing) const {
    return {current_.car_name, outing.number, outing.id};
  }

  fs::path root_;
  CopyScope scope_;
  CopyClient client_;
  Guarded<Shared> shared_;

  // For the copier's thread.
  OutingKey current_;
  std::optional<Time> outings_listed_at_;
  std::map<int, Listing> listings_;
  Time counted_from_;
  std::int64_t counted_bytes_ = 0;
  HealthLight health_{"copy"};
  std::jthread thread_;
};

}  // namespace pitlink::pit
