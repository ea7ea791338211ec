// The Latin letter of a key by its place, for keyboard layouts that have no Latin letters.
#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <utility>

namespace pitlink::pit {

/// `typed` is the character that the layout gives, and `key_code` the key's number in X11 and
/// Wayland. Empty on a Latin layout, which may put its letters wherever it likes.
[[nodiscard]] constexpr std::optional<char> latin_letter_for(char32_t typed, unsigned key_code) {
  constexpr std::array<std::pair<unsigned, std::string_view>, 3> kRows{
      {{24, "QWERTYUIOP"}, {38, "ASDFGHJKL"}, {52, "ZXCVBNM"}}};
  constexpr char32_t kFirstGreek = 0x370;
  constexpr char32_t kLastCharacter = 0x10FFFF;
  // In Q's place, Greek has its question mark and Hebrew a slash.
  if (key_code == kRows[0].first && (typed == ';' || typed == ':' || typed == '/')) return 'Q';
  if (typed < kFirstGreek || typed > kLastCharacter) return std::nullopt;
  for (const auto& [first, letters] : kRows) {
    if (key_code >= first && key_code - first < letters.size()) return letters[key_code - first];
  }
  return std::nullopt;
}

}  // namespace pitlink::pit
