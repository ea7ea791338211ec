// A few words for the engineer, and how much they should worry.
#pragma once

#include <string>

namespace pitlink {

enum class Tone : unsigned char { kPlain, kQuiet, kGood, kCaution, kBad, kAccent };

struct Verdict {
  std::string text;
  Tone tone = Tone::kPlain;
  std::string detail;
};

/// Errors start in lower case, to follow a prefix. This is for one that stands alone.
inline std::string sentence(std::string text) {
  const auto word = text.substr(0, text.find(' '));
  // A file's or a host's name keeps its case.
  if (!text.empty() && word.find_first_not_of("abcdefghijklmnopqrstuvwxyz") == std::string::npos)
    text[0] = static_cast<char>(std::toupper(text[0]));
  return text;
}

}  // namespace pitlink
