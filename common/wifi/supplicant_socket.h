// Gives commands to a running wpa_supplicant, as wpa_cli does. For one thread.
#pragma once

#include "common/sys/file.h"

namespace pitlink {

/// The answer is empty when none comes: the supplicant has not started yet, has ended, or is not
/// open to this user.
[[nodiscard]] std::string ask_supplicant(const fs::path& socket_path, const std::string& command);

/// From an answer whose lines are `key=value`. Empty when the key is not there.
[[nodiscard]] std::string supplicant_field(const std::string& answer, const std::string& key);

}  // namespace pitlink
