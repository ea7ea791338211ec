// Takes a log's line apart. It runs for each of millions of lines, so it allocates nothing.
#pragma once

#include <charconv>
#include <optional>

#include "proto/reading.h"

namespace pitlink {

constexpr bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }
constexpr bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// What lies between blanks. The line must outlive it.
class Words {
 public:
  explicit Words(std::string_view line) : at_(line.begin()), end_(line.end()) {}

  /// Empty at the end.
  std::string_view next() {
    while (at_ != end_ && is_blank(*at_)) ++at_;
    const auto* first = at_;
    while (at_ != end_ && !is_blank(*at_)) ++at_;
    return {first, at_};
  }
  [[nodiscard]] std::string_view peek() const { return Words(*this).next(); }
  [[nodiscard]] std::string_view rest() const { return {at_, end_}; }

 private:
  const char* at_;
  const char* end_;
};

template <typename T>
[[nodiscard]] bool read_whole(std::string_view text, T& number, int base = 10) {
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number, base);
  return error == std::errc{} && stop == text.data() + text.size();
}

/// Exactly two digits, so that a line that is cut within a byte gives no wrong one.
[[nodiscard]] inline bool read_hex_byte(std::string_view text, std::uint8_t& byte) {
  static constexpr auto kValues = [] {
    std::array<std::uint8_t, 256> values{};
    values.fill(0xFF);
    for (std::uint8_t value = 0; value < 16; ++value) {
      values.at(static_cast<std::size_t>("0123456789abcdef"[value])) = value;
      values.at(static_cast<std::size_t>("0123456789ABCDEF"[value])) = value;
    }
    return values;
  }();
  if (text.size() != 2) return false;
  const int high = kValues[static_cast<std::uint8_t>(text[0])];
  const int low = kValues[static_cast<std::uint8_t>(text[1])];
  byte = static_cast<std::uint8_t>(high << 4 | low);
  return (high | low) < 16;
}

/// Fills as many bytes as the frame's size says.
[[nodiscard]] inline bool read_hex_bytes(Words& words, CanFrame& frame) {
  for (std::size_t index = 0; index < frame.bytes().size(); ++index) {
    if (!read_hex_byte(words.next(), frame.data[index])) return false;
  }
  return true;
}

/// Seconds with a decimal point or comma, exactly to the microsecond.
[[nodiscard]] std::optional<Duration> parse_seconds(std::string_view text);

/// Of ASCII letters, whatever their case.
[[nodiscard]] bool same_word(std::string_view one, std::string_view other);

}  // namespace pitlink
