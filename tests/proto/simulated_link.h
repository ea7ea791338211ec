// One radio link in virtual time, with connections on it that deliver in order, as TCP's do.
#pragma once

#include <array>
#include <deque>
#include <functional>
#include <memory>

#include "proto/units.h"

namespace pitlink {

enum Side : std::uint8_t { kCarSide, kPitSide };

struct SimulatedConnection {
  std::size_t link = 0;
  Time began;
  Time connected;
  int handshake_step = 0;  ///< Four packets, and then it is open.
  bool closed_by_pit = false;
  bool closed_by_car = false;
  /// By the sending side. After a loss, TCP's timer is too slow to be of any use.
  std::array<bool, 2> stuck{};
  std::array<std::deque<std::pair<Time, Bytes>>, 2> arriving;  ///< By the side that it goes to.
};
using ConnectionPtr = std::shared_ptr<SimulatedConnection>;

class SimulatedLink {
 public:
  struct Condition {
    double kbit = 20'000;
    Duration delay = 2ms;
    bool holds = false;   ///< With no rate, packets wait rather than being lost.
    bool mobile = false;  ///< The way to the car is fast, and has its own air.
  };

  explicit SimulatedLink(std::function<Condition(Time)> condition)
      : condition_(std::move(condition)) {}

  void write(const ConnectionPtr& connection, Side from, ByteView bytes, Time now) {
    constexpr std::size_t kRecord = 1400;
    for (; !bytes.empty(); bytes = bytes.subspan(std::min(kRecord, bytes.size()))) {
      const auto piece = bytes.first(std::min(kRecord, bytes.size()));
      waiting_.at(from).push_back({connection, {piece.begin(), piece.end()}, now});
    }
  }

  void advance(Time now) {
    const auto condition = condition_(now);
    for (bool moved = true; moved;) {
      moved = send_next(kPitSide, condition, now);
      moved = send_next(kCarSide, condition, now) || moved;
    }
    last_advanced_ = now;
  }

  /// With headers.
  [[nodiscard]] std::size_t bytes_carried() const { return carried_; }

 private:
  struct Waiting {
    ConnectionPtr connection;
    Bytes bytes;
    Time since;
  };

  bool send_next(Side from, const Condition& condition, Time now) {
    constexpr std::size_t kHeaders = 88;
    auto& queue = waiting_.at(from);
    const bool own_air = condition.mobile && from == kPitSide;
    auto& free_at = free_at_.at(own_air ? 1 : 0);
    if (queue.empty() || free_at > now || (condition.kbit == 0 && condition.holds)) return false;
    auto [connection, bytes, since] = std::move(queue.front());
    queue.pop_front();
    if (condition.kbit == 0) {
      connection->stuck.at(from) = true;
      return true;
    }
    const BitRate rate{own_air ? std::max(condition.kbit, 10'000.0) : condition.kbit};
    free_at = std::max({free_at, since, last_advanced_}) + rate.time_for(bytes.size() + kHeaders) +
              (condition.mobile ? 0us : 270us);
    carried_ += bytes.size() + kHeaders;
    if (!connection->stuck.at(from))
      connection->arriving.at(1 - from).emplace_back(free_at + condition.delay, std::move(bytes));
    return true;
  }

  std::function<Condition(Time)> condition_;
  std::array<std::deque<Waiting>, 2> waiting_;
  std::array<Time, 2> free_at_{};
  Time last_advanced_;
  std::size_t carried_ = 0;
};

}  // namespace pitlink
