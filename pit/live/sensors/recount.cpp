#include "pit/live/sensors/recount.h"

namespace pitlink::pit {
namespace {

constexpr Duration kSumsKept = 1min;
constexpr Duration kBetweenTidyings = 5s;

}  // namespace

Recount::Recount(const DataSetup& setup, bool lacks_start) {
  DataSetup sums{.catalogue = setup.catalogue, .tracks = setup.tracks};
  sums.layout.set_gates(setup.layout.gates());
  const auto& math = *setup.catalogue->math();
  for (const auto& output : math.outputs()) {
    if (math.accumulates(output)) sums.watched.push_back(output.name);
  }
  telemetry_.configure(std::move(sums));
  if (lacks_start) telemetry_.start_sums_late();
}

void Recount::add(const Reading& reading) {
  auto& last = reading.is_gps() ? sentence_at_ : frame_at_;
  if (reading.at <= last) return;
  last = reading.at;
  telemetry_.add(reading, Arrival::kInOrder);
  if (reading.at - tidied_at_ < kBetweenTidyings) return;
  tidied_at_ = reading.at;
  telemetry_.forget_before(reading.at - kSumsKept);
}

}  // namespace pitlink::pit
