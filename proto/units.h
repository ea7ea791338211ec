// The units that every layer shares: time on a monotonic clock, bytes, bit rates and sizes.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

namespace pitlink {

using namespace std::chrono_literals;

using Duration = std::chrono::microseconds;
using Time = std::chrono::time_point<std::chrono::steady_clock, Duration>;
using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

constexpr double to_seconds(Duration duration) {
  return static_cast<double>(duration.count()) / 1e6;
}
constexpr double to_ms(Duration duration) { return static_cast<double>(duration.count()) / 1e3; }
constexpr std::int64_t whole_ms(Duration duration) { return duration.count() / 1000; }
constexpr Duration from_seconds(double seconds) {
  return std::chrono::round<Duration>(std::chrono::duration<double>(seconds));
}

inline ByteView as_bytes(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}
inline std::string_view as_text(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

struct BitRate {
  double kbit = 0;

  [[nodiscard]] static constexpr BitRate of(std::size_t bytes, Duration duration) {
    return {static_cast<double>(bytes) / 125 / to_seconds(duration)};
  }
  [[nodiscard]] constexpr std::size_t bytes_in(Duration duration) const {
    return static_cast<std::size_t>(kbit * 125 * to_seconds(duration));
  }
  [[nodiscard]] constexpr Duration time_for(std::size_t bytes) const {
    return from_seconds(static_cast<double>(bytes) / 125 / kbit);
  }
};

/// Of a picture, in pixels.
struct Size {
  int width = 0;
  int height = 0;

  [[nodiscard]] constexpr int pixels() const { return width * height; }
  [[nodiscard]] constexpr bool empty() const { return width <= 0 || height <= 0; }
  [[nodiscard]] constexpr bool covers(Size other) const {
    return width >= other.width && height >= other.height;
  }
  bool operator==(const Size&) const = default;
};

/// No picture is wider or higher than this, whoever offers it.
constexpr int kMaxPictureSide = 4096;
constexpr int kMaxCameras = 4;

}  // namespace pitlink
