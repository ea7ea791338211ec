// What an outing is. Written once, so that no power cut can tear it later.
#pragma once

#include <optional>

#include "common/sys/file.h"

namespace pitlink {

/// Rises only when an older program would misread an outing.
constexpr int kOutingFormat = 1;

struct Manifest {
  int format = kOutingFormat;
  std::uint64_t id = 0;  ///< Random: numbers start again on a new stick.
  std::string car_name;
  int car_number = 0;
  std::string started;  ///< In ISO 8601: the board's wall clock, right or wrong.
};

/// For an outing that starts now.
[[nodiscard]] Manifest new_manifest(const std::string& car_name, int car_number);

[[nodiscard]] std::optional<std::chrono::sys_seconds> parse_started(const std::string& started);

[[nodiscard]] std::string to_text(const Manifest& manifest);
[[nodiscard]] std::optional<Manifest> parse_manifest(std::string_view text);
/// The content of the file that corrects `started` by the GPS.
[[nodiscard]] std::string gps_start_text(std::chrono::sys_seconds started);
[[nodiscard]] std::optional<Manifest> parse_manifest(std::string_view text,
                                                     std::string_view gps_start);

/// With that correction. Empty when the folder's manifest is missing or damaged.
[[nodiscard]] std::optional<Manifest> read_manifest(const fs::path& folder);

}  // namespace pitlink
