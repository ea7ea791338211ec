// The readings that one feed has yet to send, session by session. Past its limit it drops the
// oldest, and notes how far that went, so that the feed can take them from the recording. Not
// thread-safe.
#pragma once

#include <deque>

#include "pit/share/feeds/feed_progress.h"

namespace pitlink::pit {

struct FeedOuting {
  std::uint64_t id = 0;
  std::string car;
  WallTime started;
  fs::path folder;  ///< Empty while it is not recorded.
};

class FeedBacklog {
 public:
  /// One step of work: either readings, or the word that some were dropped.
  struct Step {
    FeedOuting outing;
    Duration first_at{};  ///< Of the session's readings.
    std::optional<ReadingMark> dropped_to;
    Bytes packed;
  };

  explicit FeedBacklog(std::size_t most_bytes) : most_bytes_(most_bytes) {}

  void start_session();
  /// The session keeps the first outing that it is told. Its folder and a better date may come
  /// later.
  void describe(const FeedOuting& outing);
  void add(ByteView packed);

  /// Empty when there is nothing, or the outing is not known yet. With `only_of`, also when the
  /// next is of another outing.
  [[nodiscard]] std::optional<Step> take(std::optional<std::uint64_t> only_of = std::nullopt);
  [[nodiscard]] bool empty() const;
  /// The outing's time that its readings span, for the oldest outing from `sent_to` on.
  [[nodiscard]] Duration behind(std::optional<std::pair<std::uint64_t, Duration>> sent_to) const;

 private:
  struct Session {
    std::optional<FeedOuting> outing;
    std::deque<Bytes> chunks;
    std::optional<ReadingMark> dropped_to;
    std::optional<Duration> first_at;
    Duration newest_at{};

    [[nodiscard]] bool empty() const { return chunks.empty() && !dropped_to; }
  };

  void drop_oldest();

  std::size_t most_bytes_;
  std::size_t bytes_ = 0;
  std::deque<Session> sessions_{1};
};

}  // namespace pitlink::pit
