// Decides how the car's readings cross the link. While the link has room, the log goes at high
// priority as it is made. Otherwise the newest value of each ID does, and the log follows with what
// the pictures leave. Not thread-safe.
#pragma once

#include <deque>
#include <functional>
#include <map>

#include "proto/ids.h"
#include "proto/link_state.h"
#include "proto/reading.h"
#include "proto/thin_readings.h"

namespace pitlink {

class SensorSender {
 public:
  using Send = std::function<bool(Id, ByteView)>;

  /// Two minutes of a full 1 Mbit/s bus. Past this, the oldest chunks make way.
  static constexpr std::size_t kMostHeld = 14'000'000;
  /// Sent and not yet confirmed. It is all that the pit has to hold out of order.
  static constexpr std::size_t kWindow = 1 << 20;

  explicit SensorSender(std::size_t most_held = kMostHeld) : most_held_(most_held) {}

  void add(const Reading& reading);
  void want(const std::vector<WantedFrame>& frames) { thin_.want(frames); }
  /// The pit's receipt.
  void confirm(ByteView message);
  /// Call every 20 ms or so.
  void pump(const LinkState& link, Time now, const Send& send);

  [[nodiscard]] std::size_t held() const { return held_; }

 private:
  void close_chunk();
  void drop_oldest();
  /// Returns its size, or 0 when it was refused.
  std::size_t send_next(Id id, const Send& send);
  std::size_t send_newest(const Send& send);
  [[nodiscard]] bool has_unsent() const { return sent_ < chunks_.size(); }

  std::size_t most_held_;
  ReadingPacker open_;
  std::deque<Bytes> chunks_;
  std::uint64_t first_ = 0;  ///< The number of the oldest chunk.
  std::size_t sent_ = 0;
  std::size_t held_ = 0;
  std::size_t unconfirmed_ = 0;

  /// What has changed since it was last sent, by bus and ID or by kind of sentence.
  std::map<std::pair<std::string, std::uint32_t>, Reading> newest_;
  ThinReadings thin_;
  int resumptions_ = -1;
  double credit_bytes_ = 0;
  Time pumped_at_;
  Time newest_sent_at_;
  Bytes message_;
};

}  // namespace pitlink
