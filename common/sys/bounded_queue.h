// Hands work from one thread to another. When it is full, the oldest item makes way.
#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>
#include <stop_token>
#include <utility>
#include <vector>

#include "common/sys/clock.h"

namespace pitlink {

template <typename T>
class BoundedQueue {
 public:
  /// With a capacity of 1, this is a slot for the newest item.
  explicit BoundedQueue(std::size_t capacity) : ring_(capacity) {}

  /// False when an older item was dropped.
  bool push(T item) {
    bool room = false;
    {
      const std::scoped_lock lock(mutex_);
      room = size_ < ring_.size();
      if (!room) take();
      ring_[(first_ + size_++) % ring_.size()] = std::move(item);
    }
    changed_.notify_one();
    return room;
  }

  /// Empty after `timeout`, or when stopped with nothing left.
  std::optional<T> pop(const std::stop_token& stop, Duration timeout = 1h) {
    std::unique_lock lock(mutex_);
    if (!changed_.wait_for(lock, stop, timeout, [this] { return size_ > 0; })) return std::nullopt;
    return take();
  }

  std::optional<T> try_pop() {
    const std::scoped_lock lock(mutex_);
    return size_ > 0 ? take() : std::nullopt;
  }

  [[nodiscard]] bool empty() const {
    const std::scoped_lock lock(mutex_);
    return size_ == 0;
  }

 private:
  std::optional<T> take() {
    auto item = std::exchange(ring_[first_], std::nullopt);
    first_ = (first_ + 1) % ring_.size();
    --size_;
    return item;
  }

  mutable std::mutex mutex_;
  std::condition_variable_any changed_;
  std::vector<std::optional<T>> ring_;
  std::size_t first_ = 0;
  std::size_t size_ = 0;
};

}  // namespace pitlink
