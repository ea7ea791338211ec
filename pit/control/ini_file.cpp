#include "pit/control/ini_file.h"

#include <fmt/format.h>

#include <sstream>

#include "common/sys/text.h"
#include "proto/lower_case.h"
#include "proto/plain_text.h"

namespace pitlink::pit {
namespace {

std::string without_blanks_around(const std::string& text) {
  const auto first = text.find_first_not_of(" \t");
  if (first == std::string::npos) return "";
  return text.substr(first, text.find_last_not_of(" \t") + 1 - first);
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
  return found == written_.end() ? std::nullopt : std::optional(found->second);
}

void IniFile::set(const std::string& key, const std::string& value) {
  written_[key] = plain_text(value, value.size());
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
