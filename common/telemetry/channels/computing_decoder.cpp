#include "common/telemetry/channels/computing_decoder.h"

namespace pitlink {

std::optional<Fix> ComputingDecoder::decode(const Catalogue& catalogue, const Reading& reading,
                                            const Decoder::Sink& sink) {
  const auto& program = catalogue.math();
  if (program->outputs().empty()) return decoder_.decode(catalogue, reading, sink);
  if (program_ != program) {
    program_ = program;
    computed_.emplace(program);
    course_.set_gates(program->plan().gates, program->plan().tracks);
  }
  const auto fix =
      decoder_.decode(catalogue, reading, [&](Duration at, const Signal& signal, Value value) {
        sink(at, signal, value);
        computed_->take(at, signal, static_cast<double>(value));
      });
  if (fix && program->needs_laps()) {
    course_.add(*fix);
    computed_->note_lap(course_.last_start_until(fix->at));
  }
  computed_->finish_frame([&](const ComputedChannels::Result& result) {
    sink(result.at, result.signal, result.value);
    auto& [last, worst] = shortfalls_[&result.signal];
    last = result.shortfall;
    if (last.quiet > 0 || last.gap > 0us) worst.add(last);
  });
  return fix;
}

Shortfall ComputingDecoder::shortfall_of(const Signal& output) const {
  const auto found = shortfalls_.find(&output);
  if (found == shortfalls_.end()) return {};
  auto shortfall = found->second.last;
  shortfall.add(found->second.worst);
  return shortfall;
}

}  // namespace pitlink
