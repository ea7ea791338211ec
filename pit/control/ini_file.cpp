#include "pit/control/ini_file.h"

#include <fmt/format.h>

#include <charconv>
#include <sstream>

#include "common/sys/text.h"
#include "proto/lower_case.h"

namespace pitlink::pit {
namespace {

constexpr std::string_view kEscapeLetters = "abfnrtv\"\\";
constexpr std::string_view kEscapedCharacters = "\a\b\f\n\r\t\v\"\\";

std::string without_blanks_around(const std::string& text) {
  const auto first = text.find_first_not_of(" \t");
  if (first == std::string::npos) return "";
  return text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

/// Reads what follows a backslash, and moves `rest` past it.
char16_t take_escape(std::string_view& rest) {
  const bool hex = rest.starts_with('x');
  unsigned unit = 0;
  const auto* const digits = rest.data() + (hex ? 1 : 0);
  const auto* const end =
      std::from_chars(digits, rest.data() + rest.size(), unit, hex ? 16 : 8).ptr;
  if (end != digits) {
    rest.remove_prefix(end - rest.data());
    return static_cast<char16_t>(unit);
  }
  const char letter = rest.front();
  rest.remove_prefix(1);
  const auto known = kEscapeLetters.find(letter);
  return static_cast<char16_t>(known == std::string::npos ? letter : kEscapedCharacters[known]);
}

/// The escapes count in units of UTF-16. An editor may have added plain UTF-8.
std::string unescaped(std::string_view rest) {
  std::string value;
  for (bool quoted = false; !rest.empty();) {
    std::string units;
    while (rest.size() > 1 && rest.front() == '\\') {
      rest.remove_prefix(1);
      const char16_t unit = take_escape(rest);
      units += {static_cast<char>(unit & 0xFF), static_cast<char>(unit >> 8)};
    }
    if (!units.empty()) value += to_utf8(units, "UTF-16LE").value_or("?");
    if (rest.empty()) break;
    if (rest.front() == ';' && !quoted) return without_blanks_around(value);
    if (rest.front() == '"') {
      quoted = !quoted;
    } else {
      value += rest.front();
    }
    rest.remove_prefix(1);
  }
  return value;
}

std::u16string utf16_of(const std::string& text) {
  std::u16string units;
  for (std::size_t at = 0; at < text.size();) {
    const auto lead = static_cast<unsigned char>(text[at++]);
    const int following = std::max(std::countl_one(lead) - 1, 0);
    char32_t point = following == 0 ? lead : lead & (0x3FU >> following);
    for (int count = 0; count < following && at < text.size(); ++count)
      point = point << 6 | (text[at++] & 0x3FU);
    if (point > 0xFFFF) {
      units += static_cast<char16_t>(0xD7C0 + (point >> 10));
      point = 0xDC00 + (point & 0x3FF);
    }
    units += static_cast<char16_t>(point);
  }
  return units;
}

std::string escaped(const std::string& value) {
  std::string written;
  bool after_number = false;
  for (const char16_t unit : utf16_of(value)) {
    // A digit would be read as part of the escape before it.
    after_number = unit < ' ' || unit > '~' || (after_number && std::isxdigit(unit) != 0);
    if (after_number) {
      written += fmt::format("\\x{:x}", static_cast<unsigned>(unit));
      continue;
    }
    if (unit == '"' || unit == '\\') written += '\\';
    written += static_cast<char>(unit);
  }
  const bool needs_quotes = written.find_first_of(";,=") != std::string::npos ||
                            written.starts_with(' ') || written.ends_with(' ');
  return needs_quotes ? '"' + written + '"' : written;
}

}  // namespace

IniFile::IniFile(const std::string& text) {
  std::istringstream lines(with_plain_line_ends(text));
  std::string section = "General";
  for (std::string line; std::getline(lines, line);) {
    line = without_blanks_around(line);
    const auto equals = line.find('=');
    if (line.starts_with('[')) {
      section = without_blanks_around(line.substr(1, line.find(']') - 1));
    } else if (equals != std::string::npos && !line.starts_with(';')) {
      const auto key = section + "/" + without_blanks_around(line.substr(0, equals));
      written_[lower_case(key)] = without_blanks_around(line.substr(equals + 1));
    }
  }
}

std::optional<std::string> IniFile::get(const std::string& key) const {
  const auto found = written_.find(key);
  return found == written_.end() ? std::nullopt : std::optional(unescaped(found->second));
}

void IniFile::set(const std::string& key, const std::string& value) {
  if (get(key) != value) written_[key] = escaped(value);
}

std::string IniFile::text() const {
  std::string text;
  std::string last_section;
  for (const auto& [key, value] : written_) {
    const auto slash = key.find('/');
    const auto section = key.substr(0, slash);
    if (section != last_section) text += fmt::format("{}[{}]\n", text.empty() ? "" : "\n", section);
    last_section = section;
    text += fmt::format("{}={}\n", key.substr(slash + 1), value);
  }
  return text;
}

}  // namespace pitlink::pit
