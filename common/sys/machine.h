// Facts about this machine and its user.
#pragma once

#include "common/sys/file.h"

namespace pitlink {

[[nodiscard]] std::string host_name();

/// Where both programs keep the key unless told otherwise: pitlink/key in the user's config folder.
[[nodiscard]] fs::path default_key_file();

/// pitlink/`role` in the user's data folder.
[[nodiscard]] fs::path default_record_folder(const char* role);

/// Empty when it is not set.
[[nodiscard]] std::string environment(const char* name);

/// Makes freed pictures go back to the system. The C library would come to keep them in its heaps,
/// which then grow with each change of size.
void return_large_blocks();

void fill_randomly(std::span<std::uint8_t> bytes);
/// Never 0.
[[nodiscard]] std::uint64_t random_id();

}  // namespace pitlink
