#include "common/outing/outing_files.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "proto/greeting.h"
#include "proto/outing_date.h"
#include "proto/plain_text.h"

namespace pitlink {
namespace {

constexpr std::string_view kLivePrefix = "live-";

template <typename T>
T number_at(std::string_view text, std::size_t at) {
  T number = 0;
  if (at < text.size()) std::from_chars(text.data() + at, text.data() + text.size(), number);
  return std::max<T>(number, 0);
}

template <typename Visit>
void for_each_entry(const fs::path& folder, Visit visit) {
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::end(entry);
       entry.increment(error)) {
    std::error_code ignored;
    if (!entry->is_symlink(ignored)) visit(*entry, ignored);
  }
}

bool is_windows_device(std::string name) {
  for (auto& letter : name)
    letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  if (name.starts_with("COM") || name.starts_with("LPT")) {
    const auto port = name.substr(3);
    return (port.size() == 1 && port[0] >= '0' && port[0] <= '9') || port == "¹" || port == "²" ||
           port == "³";
  }
  constexpr std::array kDevices{"CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"};
  return std::ranges::count(kDevices, name) > 0;
}

}  // namespace

std::string OutingFile::name() const {
  const auto prefix = origin == Origin::kLive ? kLivePrefix : "";
  switch (kind) {
    case Kind::kEvents: return fmt::format("{}events.jsonl", prefix);
    case Kind::kDbc: return fmt::format("dbc-{:016x}.dbc", static_cast<std::uint64_t>(number));
    case Kind::kLayout: return fmt::format("{}layout-{:04}.json", prefix, number);
    case Kind::kStart:
      return fmt::format("{}-start.json",
                         OutingDate::kSourceNames.at(static_cast<std::size_t>(number)));
    case Kind::kGps: return fmt::format("{}gps-{:04}.nmea", prefix, number);
    case Kind::kCan: return fmt::format("{}can-{:04}.log", prefix, number);
    case Kind::kSegment: return fmt::format("{}cam{}-{:04}.mkv", prefix, camera, number);
    case Kind::kSnapshot: return fmt::format("{}snapshot-{:09}.jpg", prefix, number);
    default: return std::string(kManifestName);
  }
}

std::optional<OutingFile> OutingFile::parse(std::string_view name) {
  if (name.starts_with("dbc-")) {
    const OutingFile dbc{Kind::kDbc, Origin::kCar,
                         static_cast<std::int64_t>(parse_hex(name.substr(4, 16)).value_or(0))};
    return dbc.name() == name ? std::optional(dbc) : std::nullopt;
  }
  if (name.ends_with("-start.json")) {
    for (OutingFile start{Kind::kStart, Origin::kCar, 1};
         start.number < std::ssize(OutingDate::kSourceNames); ++start.number) {
      if (start.name() == name) return start;
    }
  }
  OutingFile file{.origin = name.starts_with(kLivePrefix) ? Origin::kLive : Origin::kCar};
  const auto rest = name.substr(file.origin == Origin::kLive ? kLivePrefix.size() : 0);
  if (rest.starts_with("events")) file.kind = Kind::kEvents;
  if (rest.starts_with("gps")) file.kind = Kind::kGps;
  if (rest.starts_with("layout")) file.kind = Kind::kLayout;
  if (rest.starts_with("can")) file.kind = Kind::kCan;
  if (rest.starts_with("snapshot")) file.kind = Kind::kSnapshot;
  if (rest.starts_with("cam")) {
    file.kind = Kind::kSegment;
    file.camera = number_at<int>(rest, 3);
  }
  file.number = number_at<std::int64_t>(rest, rest.find('-') + 1);
  constexpr std::int64_t kLargestNumber = 999'999'999'999;
  // Only a name that is written back the same is ours.
  return file.name() == name && file.number <= kLargestNumber ? std::optional(file) : std::nullopt;
}

std::vector<OutingFile> list_outing_files(const fs::path& folder) {
  std::vector<OutingFile> files;
  for_each_entry(folder, [&](const fs::directory_entry& entry, std::error_code& ignored) {
    const auto file = OutingFile::parse(entry.path().filename().string());
    if (file && entry.is_regular_file(ignored)) files.push_back(*file);
  });
  std::ranges::sort(files);
  return files;
}

void remove_outing(const fs::path& folder) {
  auto files = list_outing_files(folder);
  // The manifest sorts first and goes last, so that a removal that was cut short is taken up again.
  std::ranges::reverse(files);
  for (const auto& file : files) fs::remove(folder / file.name());
  std::error_code not_empty;
  fs::remove(folder, not_empty);
  sync_folder(folder.parent_path());
}

std::int64_t outing_bytes(const fs::path& folder) {
  std::int64_t bytes = 0;
  for (const auto& file : list_outing_files(folder)) {
    std::error_code gone;
    const auto size = fs::file_size(folder / file.name(), gone);
    if (!gone && file.origin == Origin::kCar) bytes += static_cast<std::int64_t>(size);
  }
  return bytes;
}

std::string outing_folder_name(int number) { return fmt::format("{:06}", number); }

std::vector<NumberedFolder> list_outing_folders(const fs::path& root) {
  std::vector<NumberedFolder> folders;
  for_each_entry(root, [&](const fs::directory_entry& entry, std::error_code& ignored) {
    const auto name = entry.path().filename().string();
    const auto digits = name.substr(0, name.find('-'));
    const int number = number_at<int>(digits, 0);
    if (digits.size() == 6 && outing_folder_name(number) == digits && entry.is_directory(ignored)) {
      folders.push_back({number, entry.path()});
    }
  });
  std::ranges::sort(folders);
  return folders;
}

std::string folder_name_for(std::string_view text) {
  auto name = plain_text(text, kMaxNameBytes);
  std::ranges::replace_if(
      name,
      [](char character) {
        return std::string_view("/\\:*?\"<>|").find(character) != std::string_view::npos;
      },
      '_');
  if (name.empty()) return "car";
  for (char* end : {&name.front(), &name.back()}) {
    if (*end == '.' || *end == ' ' || *end == '-') *end = '_';
  }
  return name;
}

std::string portable_folder_name_for(std::string_view text) {
  auto name = folder_name_for(text);
  // Windows looks at what comes before the first dot, without spaces at its end.
  const auto stem_size = name.substr(0, name.find('.')).find_last_not_of(' ') + 1;
  if (is_windows_device(name.substr(0, stem_size))) name.insert(stem_size, "_");
  return name;
}

}  // namespace pitlink
