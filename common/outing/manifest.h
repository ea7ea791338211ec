// What an outing is. Written once, so that no power cut can tear it later.
#pragma once

#include <functional>
#include <optional>

#include "common/sys/file.h"
#include "proto/outing_date.h"

namespace pitlink {

/// Rises only when an older program would misread an outing.
constexpr int kOutingFormat = 1;

struct Manifest {
  int format = kOutingFormat;
  std::uint64_t id = 0;  ///< Random: numbers start again on a new stick.
  std::string car_name;
  int car_number = 0;
  std::string started;  ///< In ISO 8601: the board's wall clock, right or wrong.
  // From the files that correct it.
  OutingDate::Source dated_by = OutingDate::Source::kCar;
  std::optional<std::chrono::sys_time<Duration>> exact_start;  ///< Release 0.2.0 has only seconds.
};

/// For an outing that starts now.
[[nodiscard]] Manifest new_manifest(const std::string& car_name, int car_number);

[[nodiscard]] std::optional<std::chrono::sys_seconds> parse_started(const std::string& started);

[[nodiscard]] std::string to_text(const Manifest& manifest);
[[nodiscard]] std::optional<Manifest> parse_manifest(std::string_view text);
/// The file that corrects `started`, and its content.
[[nodiscard]] std::string start_file_name(OutingDate::Source source);
[[nodiscard]] std::string start_file_text(const OutingDate& date);
/// With the best correction. `text_of` gives a file by its name, and "" for one that is not there.
[[nodiscard]] std::optional<Manifest> dated_manifest(
    const std::function<std::string(const std::string&)>& text_of);
/// With that correction. Empty when the folder's manifest is missing or damaged.
[[nodiscard]] std::optional<Manifest> read_manifest(const fs::path& folder);

}  // namespace pitlink
