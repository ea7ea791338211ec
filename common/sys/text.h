// Text as people's programs really save it.
#pragma once

#include <optional>
#include <string>

namespace pitlink {

/// Empty when the text is not in that encoding, by iconv's name for it.
[[nodiscard]] std::optional<std::string> to_utf8(std::string text, const char* encoding);
/// Text that is not UTF-8 is taken to be in Windows' Western code page.
[[nodiscard]] std::string utf8_or_cp1252(std::string text);
[[nodiscard]] std::string with_plain_line_ends(std::string text);

}  // namespace pitlink
