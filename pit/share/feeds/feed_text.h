// A batch as each kind of server reads it. No name can change the meaning of what is around it. Any
// thread.
#pragma once

#include "pit/share/feeds/feed_batch.h"

namespace pitlink::pit {

struct MqttMessage {
  std::string topic;
  std::string payload;
};

/// For each group, PREFIX/CAR/GROUP gets JSON arrays of rows.
[[nodiscard]] std::vector<MqttMessage> mqtt_messages(const FeedBatch& batch,
                                                     const std::string& prefix);
/// One level of a topic. What MQTT reserves or forbids is written as in a URL, such as "%2F".
[[nodiscard]] std::string topic_level(std::string_view name);

/// InfluxDB's line protocol, with times in nanoseconds.
[[nodiscard]] std::string influx_lines(const FeedBatch& batch);

}  // namespace pitlink::pit
