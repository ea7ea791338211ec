#include "common/sensors/words.h"

namespace pitlink {

std::optional<Duration> parse_seconds(std::string_view text) {
  constexpr std::int64_t kMostSeconds = 99'999'999'999;
  std::size_t at = 0;
  std::int64_t seconds = 0;
  for (; at < text.size() && is_digit(text[at]); ++at) {
    seconds = seconds * 10 + (text[at] - '0');
    if (seconds > kMostSeconds) return std::nullopt;
  }
  if (at == 0 || (at < text.size() && text[at] != '.' && text[at] != ',')) return std::nullopt;
  std::int64_t micros = 0;
  for (int weight = 100'000; ++at < text.size(); weight /= 10) {
    if (!is_digit(text[at])) return std::nullopt;
    micros += std::int64_t{text[at] - '0'} * weight;
  }
  return Duration(seconds * 1'000'000 + micros);
}

bool same_word(std::string_view one, std::string_view other) {
  const auto lower = [](char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter + ('a' - 'A') : letter;
  };
  return std::ranges::equal(one, other, {}, lower, lower);
}

}  // namespace pitlink
