// Finds the encoding of a DBC file, which never names it.
#pragma once

#include <string>
#include <string_view>

namespace pitlink {

struct DbcText {
  std::string text;   ///< In UTF-8, with plain line ends.
  std::string doubt;  ///< Empty unless the encoding is a guess. It starts with a line's number.
};

[[nodiscard]] DbcText decode_dbc_text(std::string_view bytes);

}  // namespace pitlink
