// Writes and reads the big-endian fields of binary messages.
#pragma once

#include <algorithm>
#include <concepts>
#include <utility>

#include "proto/units.h"

namespace pitlink {

class FieldWriter {
 public:
  explicit FieldWriter(Bytes& out) : out_(out) {}

  template <std::unsigned_integral T>
  FieldWriter& put(T value) {
    for (int shift = (sizeof(T) - 1) * 8; shift >= 0; shift -= 8) {
      out_.push_back(static_cast<std::uint8_t>(value >> shift));
    }
    return *this;
  }
  FieldWriter& put(Time time) {
    return put(static_cast<std::uint64_t>(time.time_since_epoch().count()));
  }
  /// 32 bits of microseconds, which saturate after 71 minutes.
  FieldWriter& put(Duration duration) {
    return put(
        static_cast<std::uint32_t>(std::clamp<std::int64_t>(duration.count(), 0, UINT32_MAX)));
  }
  FieldWriter& put(ByteView bytes) {
    out_.insert(out_.end(), bytes.begin(), bytes.end());
    return *this;
  }

 private:
  Bytes& out_;
};

/// Gives zeros, and stays failed, once it has run past the end.
class FieldReader {
 public:
  explicit FieldReader(ByteView bytes) : rest_(bytes) {}

  template <std::unsigned_integral T>
  T get() {
    ok_ = ok_ && rest_.size() >= sizeof(T);
    if (!ok_) return 0;
    std::uint64_t value = 0;
    for (const auto byte : rest_.first(sizeof(T))) value = value << 8 | byte;
    rest_ = rest_.subspan(sizeof(T));
    return static_cast<T>(value);
  }
  /// The top byte is ignored, so that no sum of times from a peer can overflow.
  Time time() { return Time{Duration{get<std::uint64_t>() & (UINT64_MAX >> 8)}}; }
  Duration duration() { return Duration{get<std::uint32_t>()}; }

  ByteView bytes(std::size_t size) {
    ok_ = ok_ && rest_.size() >= size;
    return ok_ ? std::exchange(rest_, rest_.subspan(size)).first(size) : ByteView();
  }

  [[nodiscard]] ByteView rest() const { return rest_; }
  [[nodiscard]] bool ok() const { return ok_; }

 private:
  ByteView rest_;
  bool ok_ = true;
};

}  // namespace pitlink
