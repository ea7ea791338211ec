#include "common/telemetry/channels/lap_table.h"

#include <fmt/format.h>

#include "common/telemetry/channels/dashboard.h"

namespace pitlink {
namespace {

std::string sector_text(Duration time) { return fmt::format("{:.2f}", to_seconds(time)); }

std::vector<Verdict> time_cells(const Lap& lap, const LapSummary& summary, std::size_t sectors) {
  std::vector<Verdict> cells{{fmt::format("{} {}", lap.number, lap.way())}};
  if (lap.way().empty()) cells[0].text.pop_back();
  if (lap.sure()) {
    const bool best = &lap == summary.best;
    cells.push_back({lap_text(lap.time), best ? Tone::kGood : Tone::kPlain});
    cells.push_back(best ? Verdict{"best", Tone::kGood}
                         : Verdict{gap_text(lap.time - summary.best->time), Tone::kQuiet});
  } else {
    cells.push_back({"(" + lap_text(lap.time) + ")", Tone::kCaution, sentence(lap.doubt)});
    cells.push_back({"unsure", Tone::kCaution, sentence(lap.doubt)});
  }
  for (std::size_t sector = 0; sector < sectors; ++sector) {
    if (!lap.sure() || sector >= lap.sectors.size()) {
      cells.push_back({"–", Tone::kQuiet});
      continue;
    }
    const bool best = lap.sectors[sector] == summary.best_sectors[sector];
    cells.push_back({sector_text(lap.sectors[sector]), best ? Tone::kGood : Tone::kPlain});
  }
  return cells;
}

void add_remarks(LapTable& table, const Course& course, const LapSummary& summary) {
  if (const auto& skidpad = summary.skidpad) {
    table.remarks.push_back(
        {fmt::format("Skidpad: right {}, left {}, mean {:.3f} s", sector_text(skidpad->right),
                     sector_text(skidpad->left), to_seconds(skidpad->mean()))});
  }
  for (const auto& advice : course.timing().advice)
    table.remarks.push_back({sentence(advice), Tone::kCaution});
  for (const auto& lap : course.laps()) {
    if (!lap.sure())
      table.remarks.push_back(
          {fmt::format("{} {}: {}", table.headings[0], lap.number, lap.doubt), Tone::kCaution});
  }
  if (!course.line() && !course.places().empty())
    table.remarks.push_back({"Draw a start line on the map to time laps", Tone::kQuiet});
}

}  // namespace

LapTable make_lap_table(const Telemetry& telemetry) {
  const auto& course = telemetry.course();
  const auto& gates = course.gates();
  const auto summary = summarise(course.laps());
  const auto sectors = gates.sectors.empty() ? 0 : gates.sectors.size() + 1;
  LapTable table{.headings = {gates.finish ? "Run" : "Lap", "Time", "Gap"}};
  for (std::size_t sector = 1; sector <= sectors; ++sector)
    table.headings.push_back(fmt::format("S{}", sector));
  for (const auto& lap : course.laps())
    table.rows.push_back({lap, time_cells(lap, summary, sectors)});

  if (gates.finish) {
    table.headings.emplace_back("From rest");
    for (auto& row : table.rows) row.cells.push_back({lap_text(row.lap->from_rest)});
  }
  const auto& math = *telemetry.setup().catalogue->math();
  for (const auto& signal : math.outputs()) {
    if (!math.is_per_lap(signal)) continue;
    table.headings.push_back(signal.name + (signal.unit.empty() ? "" : ", " + signal.unit));
    for (auto& row : table.rows) {
      const auto value = telemetry.value_at_end(signal, *row.lap);
      row.cells.push_back({value ? signal.text_of(*value) : "–"});
    }
  }
  if (summary.ideal) {
    auto& cells = table.rows.emplace_back().cells;
    cells = {{"Ideal", Tone::kAccent},
             {lap_text(summary.ideal), Tone::kAccent},
             {gap_text(*summary.ideal - summary.best->time), Tone::kAccent}};
    for (const auto sector : summary.best_sectors)
      cells.push_back({sector_text(sector), Tone::kAccent});
  }
  add_remarks(table, course, summary);
  return table;
}

}  // namespace pitlink
