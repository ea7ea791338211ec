// What the engineer adds to an outing: in its folder, or beside a bare log. Any thread.
#pragma once

#include <functional>

#include "common/sys/file.h"

namespace pitlink::pit {

constexpr std::size_t kLongestNotes = 20'000;
constexpr std::size_t kLongestMarkText = 200;
/// A mark of the notes this near to a recorded one gives that one its text.
constexpr Duration kSameMark = 250ms;

struct OutingNotes {
  struct Mark {
    Duration at{};
    std::string text;

    bool operator==(const Mark&) const = default;
  };

  std::string driver;
  std::string text;
  std::vector<Mark> marks;  ///< In order.

  /// In place of one at the same moment.
  void set_mark(Duration at, const std::string& words);
  void remove_mark(Duration at);
  bool operator==(const OutingNotes&) const = default;
};

[[nodiscard]] fs::path notes_file_of(const fs::path& outing);
/// Release 0.2.0 kept them beside the folder. Where they cannot be moved, they are read there.
void move_notes_into(const fs::path& outing);
/// Empty when there are none, or they are those of an earlier outing with the same number. Throws
/// on a file that is damaged.
[[nodiscard]] OutingNotes read_notes(const fs::path& outing);
/// Damaged ones are logged, since they are no reason to keep anyone from the outing.
[[nodiscard]] OutingNotes readable_notes(const fs::path& input);

/// Reads, edits and saves them. A file that is damaged, or another outing's, is put aside. Throws
/// when they cannot be saved.
OutingNotes change_notes(const fs::path& outing, const std::function<void(OutingNotes&)>& edit);

}  // namespace pitlink::pit
