#include "common/sys/text.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

namespace pitlink {

std::optional<std::string> to_utf8(std::string text, const char* encoding) {
  auto* converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string converted(3 * text.size(), '\0');
  char* in = text.data();
  char* out = converted.data();
  auto in_left = text.size();
  auto out_left = converted.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  converted.resize(converted.size() - out_left);
  return in_left == 0 ? std::optional(std::move(converted)) : std::nullopt;
}

std::optional<char32_t> take_letter(std::string_view& text) {
  constexpr std::array<char32_t, 5> kLeastBySize{0, 0, 0x80, 0x800, 0x1'0000};
  const auto lead = static_cast<unsigned char>(text[0]);
  const auto size = static_cast<std::size_t>(std::countl_one(lead));
  const auto tail = text.substr(1, std::max<std::size_t>(size, 1) - 1);
  text.remove_prefix(1);
  if (size == 0) return lead;
  if (size == 1 || size > 4 || tail.size() != size - 1) return std::nullopt;
  char32_t letter = lead & 0x7FU >> size;
  for (const char byte : tail) {
    if ((byte & 0xC0) != 0x80) return std::nullopt;
    letter = letter << 6 | (byte & 0x3F);
  }
  const bool is_surrogate = letter >= 0xD800 && letter < 0xE000;
  if (letter < kLeastBySize.at(size) || letter > 0x10'FFFF || is_surrogate) return std::nullopt;
  text.remove_prefix(tail.size());
  return letter;
}

std::string utf8_or_cp1252(std::string_view text) {
  static const auto kUpperHalf = [] {
    std::array<std::string, 128> letters;
    // The code page leaves five bytes without a meaning.
    for (std::size_t index = 0; index < letters.size(); ++index)
      letters.at(index) = to_utf8({static_cast<char>(128 + index)}, "CP1252").value_or("?");
    return letters;
  }();
  std::string converted;
  converted.reserve(text.size());
  while (!text.empty()) {
    const auto before = text;
    const bool is_utf8 = take_letter(text).has_value();
    converted += is_utf8 ? before.substr(0, before.size() - text.size())
                         : std::string_view(kUpperHalf.at(before[0] & 0x7F));
  }
  return converted;
}

std::string with_plain_line_ends(std::string text) {
  auto kept = text.begin();
  for (auto at = text.begin(); at != text.end(); ++at) {
    if (*at != '\r' || at + 1 == text.end() || at[1] != '\n') *kept++ = *at == '\r' ? '\n' : *at;
  }
  text.erase(kept, text.end());
  return text;
}

}  // namespace pitlink
