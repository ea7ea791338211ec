// Writes the pit's state as one line of JSON at a time. The fields are listed in docs/pit.md.
#pragma once

#include "pit/pit.h"

namespace pitlink::pit {

class StatsFile {
 public:
  /// An empty name writes nothing.
  explicit StatsFile(const std::string& name);

  void write(const Pit& pit, const PitState& state);

 private:
  Descriptor out_;
  Time began_ = now();
};

}  // namespace pitlink::pit
