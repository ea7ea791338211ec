#include "common/sys/text.h"

#include <iconv.h>

#include <algorithm>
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

std::string utf8_or_cp1252(std::string text) {
  if (to_utf8(text, "UTF-8")) return text;
  // The code page leaves these five without a meaning.
  std::ranges::replace_if(
      text,
      [](char byte) {
        return std::string_view("\x81\x8D\x8F\x90\x9D").find(byte) != std::string_view::npos;
      },
      '?');
  return to_utf8(text, "CP1252").value_or("");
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
