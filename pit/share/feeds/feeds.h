// The live feeds of one car's samples. Nothing here waits for a server or a disk. Any thread.
#pragma once

#include <functional>
#include <memory>

#include "common/telemetry/channels/catalogue.h"
#include "pit/share/feeds/feed_backlog.h"
#include "proto/status.h"

namespace pitlink::pit {

class Feed;

struct FeedState {
  FeedTarget target;
  Health health;
  std::int64_t samples = 0;  ///< That the server has confirmed.
  Duration behind{};         ///< How much of the car's time waits to be sent.
  std::string loss;          ///< The latest reason why samples will never arrive.
};

class Feeds {
 public:
  /// Says which outing the present session is in, once that is known.
  using FindOuting = std::function<std::optional<FeedOuting>()>;

  /// With `recorded`, little is held in memory.
  Feeds(const std::vector<FeedTarget>& targets, bool recorded, FindOuting find_outing);
  Feeds(const Feeds&) = delete;
  Feeds& operator=(const Feeds&) = delete;
  /// Gives servers that are up a moment to take the rest.
  ~Feeds();

  void use(const std::shared_ptr<const Catalogue>& catalogue);

  // These are for the thread that has the readings in order.
  void start_session();
  /// A reading that is stamped after `latest` is wrong, and would hold up all that follow.
  void add(ByteView offered, Duration latest);
  void follow_outing();
  /// The car has dropped readings that never crossed the link.
  void note_gap();

  [[nodiscard]] std::vector<FeedState> state() const;

 private:
  FindOuting find_outing_;
  std::vector<std::unique_ptr<Feed>> feeds_;
};

}  // namespace pitlink::pit
