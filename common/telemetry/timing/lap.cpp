#include "common/telemetry/timing/lap.h"

#include <array>
#include <numeric>

namespace pitlink {
namespace {

/// Two laps one way and two the other, without a break.
std::optional<LapSummary::Skidpad> skidpad_run(std::span<const Lap> four) {
  for (std::size_t index = 0; index < four.size(); ++index) {
    if (four[index].turn == Lap::Turn::kNone) return std::nullopt;
    if (index > 0 && four[index].from != four[index - 1].to) return std::nullopt;
  }
  if (four[0].turn != four[1].turn || four[1].turn == four[2].turn ||
      four[2].turn != four[3].turn || !four[1].sure() || !four[3].sure())
    return std::nullopt;
  if (four[1].turn == Lap::Turn::kRight)
    return LapSummary::Skidpad{.right = four[1].time, .left = four[3].time};
  return LapSummary::Skidpad{.right = four[3].time, .left = four[1].time};
}

}  // namespace

LapSummary summarise(std::span<const Lap> laps) {
  LapSummary summary;
  auto& sectors = summary.best_sectors;
  for (std::size_t index = 0; index < laps.size(); ++index) {
    const auto& lap = laps[index];
    if (!lap.sure()) continue;
    if (summary.best == nullptr || lap.time < summary.best->time) summary.best = &lap;
    if (sectors.empty()) sectors = lap.sectors;
    for (std::size_t sector = 0; sector < std::min(sectors.size(), lap.sectors.size()); ++sector)
      sectors[sector] = std::min(sectors[sector], lap.sectors[sector]);
    const auto run = index >= 3 ? skidpad_run(laps.subspan(index - 3, 4)) : std::nullopt;
    if (run && (!summary.skidpad || run->mean() < summary.skidpad->mean())) summary.skidpad = run;
  }
  // The best lap may be one whose sectors are not known.
  if (!sectors.empty())
    summary.ideal =
        std::min(std::accumulate(sectors.begin(), sectors.end(), 0us), summary.best->time);
  return summary;
}

std::string_view Lap::way() const {
  if (turn == Turn::kNone) return direction;
  return turn == Turn::kRight ? "right" : "left";
}

}  // namespace pitlink
