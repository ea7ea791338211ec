// The names of an outing's folder and files. See docs/recording.md.
#pragma once

#include <optional>

#include "common/sys/file.h"

namespace pitlink {

constexpr std::string_view kManifestName = "manifest.json";

// What a pit adds to an outing afterwards. The car neither copies nor removes these.
constexpr const char* kNotesName = "notes.json";
constexpr const char* kPinnedLayoutName = "pinned-layout.json";
constexpr const char* kReviewLayoutName = "review-layout.json";

/// Who wrote a file: the car, or the pit from what reached it live.
enum class Origin : std::uint8_t { kCar, kLive };

struct OutingFile {
  enum class Kind : std::uint8_t {
    kManifest,
    kStart,
    kDbc,
    kLayout,
    kEvents,
    kGps,
    kCan,
    kSegment,
    kSnapshot
  };

  Kind kind = Kind::kManifest;
  Origin origin = Origin::kCar;
  /// A segment's, a log's or a layout's count from 1, a snapshot's milliseconds into the outing, or
  /// the bits of a DBC file's identity. Of a start, its `OutingDate::Source`.
  std::int64_t number = 0;
  int camera = 1;

  [[nodiscard]] std::string name() const;
  /// Empty for any name that Pitlink does not write, and so for any that leads elsewhere.
  [[nodiscard]] static std::optional<OutingFile> parse(std::string_view name);

  auto operator<=>(const OutingFile&) const = default;
};

/// Pitlink's own regular files in the folder, in order. None if it cannot be read.
[[nodiscard]] std::vector<OutingFile> list_outing_files(const fs::path& folder);

/// Files that are not Pitlink's stay, and so does the folder that holds them. Throws when one
/// cannot go.
void remove_outing(const fs::path& folder);
/// The size of the files that the car wrote.
[[nodiscard]] std::int64_t outing_bytes(const fs::path& folder);

[[nodiscard]] std::string outing_folder_name(int number);

struct NumberedFolder {
  int number = 0;
  fs::path path;

  auto operator<=>(const NumberedFolder&) const = default;
};

/// The folders below `root` that are named like outings, lowest number first.
[[nodiscard]] std::vector<NumberedFolder> list_outing_folders(const fs::path& root);

/// Makes any text one harmless folder name, on FAT too.
[[nodiscard]] std::string folder_name_for(std::string_view text);
/// The same, but never a name that Windows keeps for a device: "CON" becomes "CON_".
[[nodiscard]] std::string portable_folder_name_for(std::string_view text);

}  // namespace pitlink
