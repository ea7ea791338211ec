// The way to one server. For one thread.
#pragma once

#include <stop_token>

#include "pit/share/feeds/feed_batch.h"
#include "pit/share/feeds/feed_target.h"

namespace pitlink::pit {

/// A server that says nothing for this long has failed.
constexpr Duration kFeedPatience = 10s;

class FeedServer {
 public:
  virtual ~FeedServer() = default;

  /// Connects if need be, and returns once the server has confirmed it all. An empty batch checks
  /// that the server is there. Throws when the batch has to be sent again, or on `stop`. Returns
  /// the server's reason when it has refused samples for good, and else "".
  [[nodiscard]] virtual std::string send(const FeedBatch& batch, const std::stop_token& stop) = 0;
};

/// They take the passwords from the environment. Throws when this build lacks the library.
[[nodiscard]] std::unique_ptr<FeedServer> make_mqtt_server(const FeedTarget& target);
[[nodiscard]] std::unique_ptr<FeedServer> make_influx_server(const FeedTarget& target);
[[nodiscard]] inline std::unique_ptr<FeedServer> make_feed_server(const FeedTarget& target) {
  return target.kind == FeedTarget::Kind::kMqtt ? make_mqtt_server(target)
                                                : make_influx_server(target);
}

}  // namespace pitlink::pit
