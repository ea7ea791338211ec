#include "pit/control/migrate_ini.h"

#include <fmt/format.h>
#include <unicode/unistr.h>

#include <charconv>

namespace pitlink::pit {
namespace {

constexpr const char* kFormatKey = "pitlink/format";
constexpr const char* kGeometryKey = "window/geometry";
constexpr std::string_view kEscapeLetters = "abfnrtv\"\\";
constexpr std::string_view kEscapedCharacters = "\a\b\f\n\r\t\v\"\\";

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

/// The escapes count in units of UTF-16. An editor may have added plain UTF-8, and a comment.
icu::UnicodeString unescaped(std::string_view rest) {
  icu::UnicodeString value;
  for (bool quoted = false; !rest.empty();) {
    const auto plain = rest.substr(0, rest.find_first_of("\\\";"));
    value += icu::UnicodeString::fromUTF8(plain);
    if (plain.size() == rest.size()) break;
    const char mark = rest[plain.size()];
    rest.remove_prefix(plain.size() + 1);
    if (mark == ';' && !quoted) return value.trim();
    if (mark == ';') value += u';';
    if (mark == '"') quoted = !quoted;
    if (mark == '\\' && !rest.empty()) value += take_escape(rest);
  }
  return value;
}

/// From "@ByteArray(...)".
std::string bytes_in_hex(const icu::UnicodeString& value) {
  std::string digits;
  for (int index = value.indexOf(u'(') + 1; index < value.length() - 1; ++index)
    digits += fmt::format("{:02x}", value[index] & 0xFF);
  return digits;
}

}  // namespace

void migrate_from_qsettings(IniFile& ini) {
  if (ini.get(kFormatKey)) return;
  for (const auto& [key, written] : ini.values()) {
    const auto value = unescaped(written);
    std::string text;
    ini.set(key, key == kGeometryKey ? bytes_in_hex(value) : value.toUTF8String(text));
  }
  ini.set(kFormatKey, "2");
}

}  // namespace pitlink::pit
