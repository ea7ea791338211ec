#include "pit/live/sensors/link_coverage.h"

namespace pitlink::pit {
namespace {

constexpr Duration kCoverageKept = 20min;

LinkQuality quality_of(const LinkReport& link) {
  if (link.state == LinkReport::State::kDown) return LinkQuality::kNone;
  const bool weak = link.thin || (link.capacity && link.capacity->kbit < kWeakOnMapKbit);
  return weak ? LinkQuality::kWeak : LinkQuality::kGood;
}

}  // namespace

void LinkCoverage::note(const std::vector<LinkReport>& links, Duration at) {
  for (const auto& link : links) {
    auto known = std::ranges::find(qualities_, link.address, &std::pair<std::string, Trace>::first);
    if (known == qualities_.end()) known = qualities_.insert(known, {link.address, {}});
    auto& trace = known->second;
    const auto quality = static_cast<double>(quality_of(link));
    if (const auto last = trace.latest(at); !last || last->value != quality)
      trace.add({at, quality}, Arrival::kInOrder);
    trace.forget_before(at - kCoverageKept);
  }
}

std::vector<CoverageMap> LinkCoverage::maps(const std::vector<Course::Place>& places) const {
  std::vector<CoverageMap> maps;
  for (const auto& [address, trace] : qualities_) {
    auto& map = maps.emplace_back(CoverageMap{.address = address});
    for (const auto& place : places) {
      if (const auto sample = trace.latest(place.at))
        map.track.path.push_back(
            {.point = place.point,
             .link = static_cast<LinkQuality>(static_cast<int>(sample->value))});
    }
  }
  return maps;
}

}  // namespace pitlink::pit
