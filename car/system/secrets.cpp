#include "car/system/secrets.h"

#include <toml++/toml.h>

#include <regex>
#include <sstream>

#include "car/config/config.h"
#include "common/net/key.h"
#include "common/sys/error.h"

namespace pitlink::car {
namespace {

constexpr std::string_view kWithheld = "(withheld)";

/// Empty when the text is not TOML.
std::optional<std::string> public_settings(const std::string& toml_text) {
  try {
    std::ostringstream lines;
    for (const auto& [key, value] : toml::parse(toml_text)) {
      const bool known = std::ranges::count(options(), key.str(), &Option::key) > 0;
      lines << key << " = ";
      if (known && key.str() != "wifi_password") {
        value.visit([&](const auto& typed) { lines << typed << '\n'; });
      } else {
        lines << kWithheld << '\n';
      }
    }
    return lines.str();
  } catch (const toml::parse_error&) {
    return std::nullopt;
  }
}

bool is_pairing_code(const std::string& text) {
  try {
    (void)parse_pairing_code(text);
    return true;
  } catch (const std::runtime_error&) {
    return false;
  }
}

void blank_all(std::string& text, const std::string& secret) {
  if (secret.empty()) return;
  for (auto at = text.find(secret); at != std::string::npos;
       at = text.find(secret, at + kWithheld.size()))
    text.replace(at, secret.size(), kWithheld);
}

}  // namespace

std::string settings_without_secrets(const std::string& toml_text) {
  if (const auto whole = public_settings(toml_text)) return *whole;
  std::string settings;
  std::istringstream lines(toml_text);
  int number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    if (line.ends_with('\r')) line.pop_back();
    settings += public_settings(line).value_or(
        fmt::format("# line {} is not TOML {}\n", number, kWithheld));
  }
  return settings;
}

std::string without_secrets(std::string text, const std::string& password) {
  blank_all(text, password);
  // The TOML parser quotes a number that it cannot hold, which may be a password without quotes.
  static const std::regex kNumber("'[^' ]{1,128}'(?= (is not representable|could not be))");
  text = std::regex_replace(text, kNumber, std::string(kWithheld));
  // Looking ahead tries every place, even within a longer run of like groups.
  static const std::regex kCodeShape(R"(\b(?=((?:[0-9A-Za-z]{4}[- ]?){6}[0-9A-Za-z]{4})))");
  std::vector<std::string> codes;
  for (std::sregex_iterator each(text.begin(), text.end(), kCodeShape), end; each != end; ++each) {
    if (is_pairing_code(each->str(1))) codes.push_back(each->str(1));
  }
  for (const auto& code : codes) blank_all(text, code);
  return text;
}

}  // namespace pitlink::car
