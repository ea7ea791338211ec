// What a server has acknowledged in the last seconds. One that is killed may have lost that, so it
// is sent again. Not thread-safe.
#pragma once

#include <deque>

#include "common/sys/clock.h"
#include "proto/units.h"

namespace pitlink::pit {

template <typename Request>
class RecentlySent {
 public:
  struct Sent {
    Time at;
    Request request;
    std::size_t bytes = 0;
  };

  void add(Request request, std::size_t bytes) {
    sent_.push_back({now(), std::move(request), bytes});
    bytes_ += bytes;
    for (; !sent_.empty() && (now() - sent_.front().at > kSpan || bytes_ > kMostBytes);
         sent_.pop_front())
      bytes_ -= sent_.front().bytes;
  }
  [[nodiscard]] const std::deque<Sent>& all() const { return sent_; }

 private:
  static constexpr Duration kSpan = 5s;
  static constexpr std::size_t kMostBytes = 16 << 20;

  std::deque<Sent> sent_;
  std::size_t bytes_ = 0;
};

}  // namespace pitlink::pit
