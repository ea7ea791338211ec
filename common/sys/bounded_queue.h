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
  explicit BoundedQueue(std::size_t capacity, std::size_t most_bytes = SIZE_MAX)
      : ring_(capacity), most_bytes_(most_bytes) {}

  /// False when an older item was dropped.
  bool push(T item, std::size_t bytes = 0) {
    bool room = true;
    {
      const std::scoped_lock lock(mutex_);
      for (; size_ == ring_.size() || (size_ > 0 && bytes_ + bytes > most_bytes_); room = false)
        take();
      ring_[(first_ + size_++) % ring_.size()] = {std::move(item), bytes};
      bytes_ += bytes;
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
  struct Slot {
    std::optional<T> item;
    std::size_t bytes = 0;
  };

  std::optional<T> take() {
    auto slot = std::exchange(ring_[first_], {});
    bytes_ -= slot.bytes;
    first_ = (first_ + 1) % ring_.size();
    --size_;
    return std::move(slot.item);
  }

  mutable std::mutex mutex_;
  std::condition_variable_any changed_;
  std::vector<Slot> ring_;
  std::size_t most_bytes_;
  std::size_t bytes_ = 0;
  std::size_t first_ = 0;
  std::size_t size_ = 0;
};

}  // namespace pitlink
