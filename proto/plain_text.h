// Makes text from a peer or a file safe to show and to log.
#pragma once

#include <string>
#include <string_view>

namespace pitlink {

constexpr std::size_t kMaxNameBytes = 64;

/// Control characters become spaces, and the text is cut between characters to fit `max_bytes`.
inline std::string plain_text(std::string_view text, std::size_t max_bytes) {
  auto size = std::min(text.size(), max_bytes);
  while (size > 0 && size < text.size() && (text[size] & 0xC0) == 0x80) --size;
  std::string plain(text.substr(0, size));
  for (auto& character : plain) {
    if (static_cast<unsigned char>(character) < 0x20 || character == 0x7F) character = ' ';
  }
  // Terminals obey U+0080 to U+009F too.
  for (std::size_t at = 1; at < plain.size(); ++at) {
    if (plain[at - 1] == '\xC2' && (plain[at] & 0xE0) == 0x80) plain[at - 1] = plain[at] = ' ';
  }
  return plain;
}

}  // namespace pitlink
