#include "common/outing/manifest.h"

#include <ctime>

#include "common/outing/outing_files.h"
#include "common/sys/machine.h"
#include "proto/greeting.h"
#include "proto/json.h"

namespace pitlink {
namespace {

constexpr const char* kStartedFormat = "%Y-%m-%dT%H:%M:%SZ";

std::string started_text(std::time_t seconds) {
  std::tm utc{};
  std::array<char, 32> started{};
  std::strftime(started.data(), started.size(), kStartedFormat, gmtime_r(&seconds, &utc));
  return started.data();
}

}  // namespace

Manifest new_manifest(const std::string& car_name, int car_number) {
  return {kOutingFormat, random_id(), car_name, car_number, started_text(std::time(nullptr))};
}

std::string gps_start_text(std::chrono::sys_seconds started) {
  return dump({{"started",
                started_text(static_cast<std::time_t>(started.time_since_epoch().count()))}}) +
         "\n";
}

std::optional<std::chrono::sys_seconds> parse_started(const std::string& started) {
  std::tm utc{};
  if (strptime(started.c_str(), kStartedFormat, &utc) == nullptr) return std::nullopt;
  return std::chrono::sys_seconds(std::chrono::seconds(timegm(&utc)));
}

std::string to_text(const Manifest& manifest) {
  return dump({{"format", manifest.format},
               {"id", to_hex(manifest.id)},
               {"car_name", manifest.car_name},
               {"car_number", manifest.car_number},
               {"started", manifest.started},
               {"written_by", "pitlink " PITLINK_VERSION}},
              2) +
         "\n";
}

std::optional<Manifest> parse_manifest(std::string_view text) {
  const auto json = parse_object(text);
  const int format = field(json, "format", 0);
  if (format < 1) return std::nullopt;
  return Manifest{format, parse_hex(field(json, "id", std::string())).value_or(0),
                  text_field(json, "car_name", kMaxNameBytes), field(json, "car_number", 0),
                  text_field(json, "started", kMaxNameBytes)};
}

std::optional<Manifest> read_manifest(const fs::path& folder) {
  const auto text_of = [&](OutingFile::Kind kind) {
    try {
      const auto path = folder / OutingFile{kind}.name();
      return fs::exists(path) ? read_file(path, 1 << 20) : "";
    } catch (const std::runtime_error&) {
      return std::string();
    }
  };
  return parse_manifest(text_of(OutingFile::Kind::kManifest), text_of(OutingFile::Kind::kGpsStart));
}

std::optional<Manifest> parse_manifest(std::string_view text, std::string_view gps_start) {
  auto manifest = parse_manifest(text);
  const auto by_gps = text_field(parse_object(gps_start), "started");
  if (manifest && parse_started(by_gps)) manifest->started = by_gps;
  return manifest;
}

}  // namespace pitlink
