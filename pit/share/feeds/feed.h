// Sends a car's samples to one server, on a thread of its own. Any thread.
//
// Each reading is decoded once and in order into a batch, which is sent until the server confirms
// it. Readings come from the backlog in memory; those that it has had to drop, and those that an
// earlier pit left unsent, come from the recording.
#pragma once

#include "common/sys/clock.h"
#include "common/sys/worker.h"
#include "pit/share/feeds/feed_server.h"
#include "pit/share/feeds/feeds.h"

namespace pitlink::pit {

class Feed {
 public:
  Feed(FeedTarget target, bool recorded);
  Feed(const Feed&) = delete;
  Feed& operator=(const Feed&) = delete;
  /// Says what it leaves unsent.
  ~Feed();

  void use(std::shared_ptr<const Catalogue> catalogue);
  void change_backlog(const std::function<void(FeedBacklog&)>& change);
  void note_loss(const std::string& why);
  /// Returns at once while the server is down.
  void wait_until_sent(Time deadline) const;
  [[nodiscard]] FeedState state() const;

 private:
  struct Shared {
    FeedBacklog backlog;
    std::shared_ptr<const Catalogue> catalogue = std::make_shared<Catalogue>();
    bool busy = false;  ///< With readings that have left the backlog.
    std::optional<std::pair<std::uint64_t, Duration>> sent_to;
    std::int64_t samples = 0;
    std::string loss;
    Time loss_logged_until;
  };
  struct CatchUp {
    ReadingMark to;
    bool must_reach = false;
    std::unique_ptr<ReadingCursor> cursor;
  };

  void run(const std::stop_token& stop);
  void fill_batch(const std::stop_token& stop);
  void follow(const FeedBacklog::Step& step);
  void follow_catalogue();
  void take_new_date();
  /// From the outing's start, out of the recording.
  void decode_again();
  /// False once there is no more to take from the recording.
  bool read_recording(const std::stop_token& stop);
  void decode(const Reading& reading);
  void note_sent();
  void save_progress();

  FeedTarget target_;
  bool recorded_;
  Guarded<Shared> shared_;
  HealthLight health_;

  // The thread's own. They outlast a failure, so that the batch is sent again.
  std::unique_ptr<FeedServer> server_;
  std::optional<FeedOuting> outing_;
  std::optional<SampleDecoder> decoder_;
  std::optional<FeedBatcher> batcher_;
  std::optional<CatchUp> catch_up_;
  Bytes waiting_;  ///< What follows the catch-up.
  ReadingMark sent_before_;
  ReadingMark decoded_;
  ReadingMark sent_;
  std::optional<ReadingMark> saved_;
  Time saved_at_;
  Time waits_for_disk_until_;
  std::jthread thread_;
};

}  // namespace pitlink::pit
