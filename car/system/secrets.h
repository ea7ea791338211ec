// Keeps the key and the Wi-Fi's password out of a report.
#pragma once

#include <string>

namespace pitlink::car {

/// The settings in a config file, even in one that does not load. It leaves out the password, the
/// comments, which may hold an old one, and the values of unknown keys, which may be it misspelt.
[[nodiscard]] std::string settings_without_secrets(const std::string& toml_text);

/// Blanks `password`, and whatever is a pairing code, wherever they stand.
[[nodiscard]] std::string without_secrets(std::string text, const std::string& password);

}  // namespace pitlink::car
