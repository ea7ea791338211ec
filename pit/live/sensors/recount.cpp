#include "pit/live/sensors/recount.h"

namespace pitlink::pit {
namespace {

constexpr Duration kSumsKept = 1min;
constexpr Duration kBetweenTidyings = 5s;

}  // namespace

Recount::Recount(const DataSetup& setup, Duration began_by) : began_by_(began_by) {
  DataSetup sums{.catalogue = setup.catalogue, .tracks = setup.tracks};
  sums.layout.set_gates(setup.layout.gates());
  const auto& math = *setup.catalogue->math();
  for (const auto& output : math.outputs()) {
    if (math.accumulates(output)) sums.watched.push_back(output.name);
  }
  telemetry_.configure(std::move(sums));
}

void Recount::add(const Reading& reading) {
  if (reached() < 0us && reading.at - 1s > began_by_) telemetry_.start_sums_late();
  auto& last = reading.is_gps() ? sentence_at_ : frame_at_;
  if (reading.at <= last) return;
  last = reading.at;
  telemetry_.add(reading, Arrival::kInOrder);
  if (reading.at - tidied_at_ < kBetweenTidyings) return;
  tidied_at_ = reading.at;
  telemetry_.forget_before(reading.at - kSumsKept);
}

}  // namespace pitlink::pit
