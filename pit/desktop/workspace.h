// How the engineer has arranged the window, as it is kept in window.json. Any thread.
#pragma once

#include <map>
#include <set>

#include "common/sys/file.h"

namespace pitlink::pit {

/// The panels of Live, or those of Review.
struct Arrangement {
  std::map<std::string, bool> shown;              ///< By panel. One that is absent is as usual.
  std::map<std::string, std::vector<int>> sizes;  ///< By row or column of panels.

  bool operator==(const Arrangement&) const = default;
};

struct Workspace {
  struct Page {
    std::string name;
    bool review = false;
    Arrangement arrangement;

    bool operator==(const Page&) const = default;
  };

  Arrangement live;
  Arrangement review;
  std::vector<Page> pages;
  bool dark = false;
  bool second_window = false;
  std::string second_geometry;  ///< In Qt's own form, as hexadecimal digits.

  bool operator==(const Workspace&) const = default;
};

[[nodiscard]] fs::path usual_workspace_file();
/// A file that is damaged is put aside, with a line in the log.
[[nodiscard]] Workspace read_workspace(const fs::path& file);
void write_workspace(const fs::path& file, const Workspace& workspace);

}  // namespace pitlink::pit
