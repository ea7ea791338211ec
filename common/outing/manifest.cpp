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

std::string start_file_name(OutingDate::Source source) {
  return OutingFile{OutingFile::Kind::kStart, Origin::kCar, static_cast<std::int64_t>(source)}
      .name();
}

std::string start_file_text(const OutingDate& date) {
  const auto since_1970 = date.started.time_since_epoch();
  return dump({{"started", started_text(static_cast<std::time_t>(since_1970 / 1s))},
               {"started_us", since_1970.count()}}) +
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
  return dated_manifest([&](const std::string& name) {
    try {
      return fs::exists(folder / name) ? read_file(folder / name, 1 << 20) : "";
    } catch (const std::runtime_error&) {
      return std::string();
    }
  });
}

std::optional<Manifest> dated_manifest(
    const std::function<std::string(const std::string&)>& text_of) {
  using enum OutingDate::Source;
  auto manifest = parse_manifest(text_of(std::string(kManifestName)));
  if (!manifest) return std::nullopt;
  for (const auto source : {kGps, kBrowser, kPit}) {
    const auto json = parse_object(text_of(start_file_name(source)));
    if (!parse_started(text_field(json, "started"))) continue;
    manifest->started = text_field(json, "started");
    manifest->dated_by = source;
    if (const Duration exact(field(json, "started_us", std::int64_t{0})); exact > 0us)
      manifest->exact_start.emplace(exact);
    break;
  }
  return manifest;
}

}  // namespace pitlink
