// What the engineer has put beside the picture, as it is kept in a file.
#pragma once

#include "pit/data/course.h"

namespace pitlink::pit {

struct Tile {
  std::string channel;
  bool plot = false;
  std::optional<double> low;  ///< Below this, or above `high`, the alarm goes off.
  std::optional<double> high;

  [[nodiscard]] bool alarmed_by(double value) const {
    return (low && value < *low) || (high && value > *high);
  }
  bool operator==(const Tile&) const = default;
};

struct Layout {
  std::vector<DbcChoice> dbc_files;
  std::optional<StartLine> line;
  std::vector<Tile> tiles;

  /// Takes the other's line, and its files and tiles where this lacks them.
  void merge(const Layout& other);
  [[nodiscard]] std::vector<std::string> channels() const;
  bool operator==(const Layout&) const = default;
};

/// The one that the window keeps its layout in: layout.json beside its other settings.
[[nodiscard]] fs::path usual_layout_file();
/// Throws on a file that is no layout. Relative paths start at the file's folder.
[[nodiscard]] Layout read_layout(const fs::path& file);
void write_layout(const fs::path& file, const Layout& layout);

}  // namespace pitlink::pit
