// Keeps a file that cannot be used from being written over. Any thread.
#pragma once

#include "common/sys/error.h"
#include "common/sys/file.h"

namespace pitlink {

/// Adds `ending` to its name, and a number where that name is taken. Returns the new name. Throws
/// when it cannot be renamed.
inline fs::path put_aside(const fs::path& file, std::string_view ending) {
  std::error_code error;
  auto aside = fs::path(file) += ending;
  for (int count = 2; fs::exists(aside, error); ++count)
    aside = fs::path(file) += fmt::format("{}{}", ending, count);
  fs::rename(file, aside, error);
  if (error) fail("cannot put {} aside: {}", file.string(), reason(error.value()));
  return aside;
}

/// For a file that the program can do without. Returns `why`, and what has become of the file.
[[nodiscard]] inline std::string put_aside_unread(const fs::path& file, const std::string& why) {
  try {
    return fmt::format("{}; it is now {}", why, put_aside(file, ".unread").string());
  } catch (const std::runtime_error& error) {
    return fmt::format("{}; {}", why, error.what());
  }
}

}  // namespace pitlink
