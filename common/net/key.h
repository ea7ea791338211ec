// The pre-shared key, and the pairing code that spells it.
#pragma once

#include <array>

#include "common/sys/file.h"

namespace pitlink {

using Key = std::array<std::uint8_t, 16>;

/// Seven groups of four characters; the last two characters catch typos.
[[nodiscard]] std::string pairing_code(const Key& key);

/// Takes any letter case, spacing and dashes. Errors never repeat the code.
[[nodiscard]] Key parse_pairing_code(std::string_view code);

/// Throws when a file's or a host's name is a pairing code, which would else reach logs.
void refuse_pairing_code(std::string_view name, std::string_view wanted);

/// Tells keys apart in public, and gives nothing of them away.
[[nodiscard]] std::string fingerprint(const Key& key);

/// A key file holds the pairing code as text.
[[nodiscard]] Key read_key(const fs::path& file);
void write_key(const fs::path& file, const Key& key);
[[nodiscard]] Key read_or_make_key(const fs::path& file);

}  // namespace pitlink
