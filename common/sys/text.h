// Text as people's programs really save it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace pitlink {

/// Empty when the text is not in that encoding, by iconv's name for it.
[[nodiscard]] std::optional<std::string> to_utf8(std::string text, const char* encoding);
/// What is not UTF-8 in it is taken to be in Windows' Western code page, letter by letter, since
/// files are edited with several programs.
[[nodiscard]] std::string utf8_or_cp1252(std::string_view text);
/// Removes the first letter from a text that is not empty. Empty for a byte that is not UTF-8.
[[nodiscard]] std::optional<char32_t> take_letter(std::string_view& text);
[[nodiscard]] std::string with_plain_line_ends(std::string text);

}  // namespace pitlink
