// A `Decoder` that also gives the samples of the catalogue's computed channels: all that an export
// or a feed needs to have them. Not thread-safe.
#pragma once

#include "common/sys/time_range.h"
#include "common/telemetry/channels/decoder.h"
#include "common/telemetry/math/computed_channels.h"
#include "common/telemetry/timing/course.h"

namespace pitlink {

/// What must be decoded for the values in `range` to be right: an integral needs all before it.
[[nodiscard]] inline TimeRange range_to_read(const Catalogue& catalogue, TimeRange range) {
  return catalogue.math()->remembers() ? TimeRange{.to = range.to} : range;
}

class ComputingDecoder {
 public:
  /// Takes the readings in order. Returns the fix, when the reading brings one.
  std::optional<Fix> decode(const Catalogue& catalogue, const Reading& reading,
                            const Decoder::Sink& sink);
  /// Of a computed channel, as far as the readings have come.
  [[nodiscard]] std::vector<std::string> missing_inputs(const Signal& output) const {
    return computed_ ? computed_->missing_inputs(output) : std::vector<std::string>();
  }

  /// The most that a computed channel has lacked, leaving out members that were merely late at the
  /// start.
  [[nodiscard]] Shortfall shortfall_of(const Signal& output) const;

 private:
  struct Shortfalls {
    Shortfall last;
    Shortfall worst;  ///< Of those with quiet members or gaps.
  };

  std::unordered_map<const Signal*, Shortfalls> shortfalls_;
  Decoder decoder_;
  std::shared_ptr<const MathProgram> program_;
  std::optional<ComputedChannels> computed_;
  Course course_;
};

}  // namespace pitlink
