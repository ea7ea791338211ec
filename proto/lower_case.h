// For words that people may type in either case. Any thread.
#pragma once

#include <string>
#include <string_view>

namespace pitlink {

/// Changes only the letters A to Z, whatever the locale.
[[nodiscard]] inline std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (auto& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

}  // namespace pitlink
