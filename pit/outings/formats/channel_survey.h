// What a writer must know of each channel before it writes the first sample. For one thread.
#pragma once

#include <cmath>

#include "common/telemetry/signals/pace.h"
#include "pit/outings/data/sample_source.h"
#include "pit/outings/formats/ld_slots.h"

namespace pitlink::pit {

struct ChannelSurvey {
  const Signal* signal = nullptr;
  std::int64_t samples = 0;
  Duration first_at{};
  Duration last_at{};
  /// Of the values that are numbers. `least` stays above `most` while there is none.
  double least = std::numeric_limits<double>::max();
  double most = std::numeric_limits<double>::lowest();
  /// The last number from before the range, which still holds at its start.
  std::optional<double> earlier;
  /// The intervals between samples, without the pauses.
  std::int64_t intervals = 0;
  Duration intervals_sum{};

  /// The rates of an .ld file that have kept every value so far.
  std::vector<LdSlots> slots;
  double last_value = NAN;
  Pace pace;
  bool has_silence = false;

  /// `zero` is the start of the range.
  void add(Duration at, double value, Duration zero);
  /// 0 for a channel that is never sent twice within a second.
  [[nodiscard]] double rate_hz() const;
};

/// Those that have a sample within the range, in the catalogue's order.
[[nodiscard]] std::vector<ChannelSurvey> survey_channels(SampleSource& source,
                                                         const Catalogue& catalogue,
                                                         const SampleSource::Progress& progress);

}  // namespace pitlink::pit
