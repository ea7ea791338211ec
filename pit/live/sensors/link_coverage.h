// How good each link was along the track, so that a team can place its antennas. Not thread-safe.
#pragma once

#include "common/telemetry/channels/dashboard.h"
#include "pit/live/net/link_report.h"

namespace pitlink::pit {

/// Below this, 720p has to give up its size.
constexpr double kWeakOnMapKbit = 3000;

struct CoverageMap {
  std::string address;
  TrackView track;
};

class LinkCoverage {
 public:
  /// `at` is the outing's time.
  void note(const std::vector<LinkReport>& links, Duration at);

  [[nodiscard]] bool has_several_links() const { return qualities_.size() > 1; }
  /// Places that came late, after an outage, get the quality that their time had.
  [[nodiscard]] std::vector<CoverageMap> maps(const std::vector<Course::Place>& places) const;

 private:
  std::vector<std::pair<std::string, Trace>> qualities_;
};

}  // namespace pitlink::pit
