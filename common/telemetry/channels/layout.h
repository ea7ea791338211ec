// What the engineer has chosen to see of a car, as it is kept in a file.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "common/telemetry/math/definition.h"
#include "common/telemetry/timing/course.h"

namespace pitlink {

struct Tile {
  std::string channel;  ///< With `*`, many channels as one bar chart, under one limit.
  bool plot = false;
  std::optional<double> low;  ///< Below this, or above `high`, the alarm goes off.
  std::optional<double> high;
  std::string label;               ///< In place of the channel's name.
  Duration wait{};                 ///< How long the value must stay past the limit.
  std::string when;                ///< An expression that must hold meanwhile.
  std::optional<double> warn_low;  ///< Past these it warns, without a sound.
  std::optional<double> warn_high;
  /// With commas between them, the values on which the alarm goes off too: "FAULT, 7, bit 3".
  std::string states;

  [[nodiscard]] bool has_alarm() const { return low || high || !states.empty(); }
  [[nodiscard]] bool has_limit() const { return has_alarm() || warn_low || warn_high; }
  bool operator==(const Tile&) const = default;
};

/// What review draws large.
struct Charts {
  std::vector<std::vector<std::string>> plots;  ///< Each one's channels. With none, the tiles'.
  std::string x;                                ///< Of the XY plot.
  std::string y;
  std::string map;  ///< What colours the map. Empty for the link.

  bool operator==(const Charts&) const = default;
};

struct Layout {
  std::vector<DbcChoice> dbc_files;
  std::optional<StartLine> line;
  std::vector<Tile> tiles;
  std::optional<StartLine> finish;
  std::vector<StartLine> sectors;
  std::vector<MathDefinition> math;
  Charts charts;

  /// Takes the other's lines and computed channels, and its files and tiles where this lacks them.
  /// A start line brings its own finish and sectors, or none.
  void merge(const Layout& other);
  /// Whether it says what a car's readings mean, beyond which of them to show.
  [[nodiscard]] bool has_meaning() const;
  /// Of the tiles.
  [[nodiscard]] std::vector<std::string> channels() const;
  /// Those, and the charts'.
  [[nodiscard]] std::vector<std::string> drawn_channels() const;
  [[nodiscard]] Gates gates() const { return {line, finish, sectors}; }
  void set_gates(const Gates& gates);
  /// In place of an earlier reading or copy of that file, whose bus it keeps; else after the
  /// others.
  void put_dbc_file(DbcChoice file);
  /// Reads the DBC files that have not been, unless `known` has them. One that cannot be read is
  /// left for the catalogue to report.
  void read_dbc_files(const std::vector<DbcChoice>& known = {});
  /// Also in what has been read of them.
  [[nodiscard]] bool has_dbc_files_of(const Layout& other) const;
  bool operator==(const Layout&) const = default;
};

constexpr Duration kLongestAlarmWait = 1h;

/// The one that the window keeps its layout in: layout.json beside its other settings.
[[nodiscard]] fs::path usual_layout_file();
/// Throws on a file that is no layout. Relative paths start at the file's folder.
[[nodiscard]] Layout read_layout(const fs::path& file);
[[nodiscard]] Layout parse_layout(std::string_view text, const fs::path& file);
void write_layout(const fs::path& file, const Layout& layout);
[[nodiscard]] nlohmann::json layout_json(const Layout& layout, const fs::path& file);

}  // namespace pitlink
