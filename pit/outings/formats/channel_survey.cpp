#include "pit/outings/formats/channel_survey.h"

#include <cmath>

namespace pitlink::pit {

void ChannelSurvey::add(Duration at, double value, Duration zero) {
  has_silence = has_silence || (samples > 0 && at - last_at > pace.patience());
  pace.note(at);
  if (samples == 0) {
    first_at = at;
    for (const int rate : kLdRates) slots.push_back({rate});
  } else if (at - last_at <= 1s) {
    ++intervals;
    intervals_sum += at - last_at;
  }
  ++samples;
  last_at = at;
  if (!std::isfinite(value)) return;
  if (std::exchange(last_value, value) != value) {
    for (auto& at_rate : slots) at_rate.take(at - zero);
    std::erase_if(slots, [](const LdSlots& at_rate) { return at_rate.overwritten > 0; });
  }
  least = std::min(least, value);
  most = std::max(most, value);
}

double ChannelSurvey::rate_hz() const {
  return intervals_sum > 0us ? static_cast<double>(intervals) / to_seconds(intervals_sum) : 0;
}

std::vector<ChannelSurvey> survey_channels(SampleSource& source, const Catalogue& catalogue,
                                           const SampleSource::Progress& progress) {
  std::unordered_map<const Signal*, ChannelSurvey> found;
  source.walk_with_earlier(progress, [&](Duration at, const Signal& signal, Value value) {
    const auto number = static_cast<double>(value);
    if (at >= source.range().from) {
      found[&signal].add(at, number, source.range().from);
    } else if (std::isfinite(number)) {
      found[&signal].earlier = number;
    }
  });
  std::vector<ChannelSurvey> surveys;
  for (const auto* signal : catalogue.all()) {
    if (const auto survey = found.find(signal); survey != found.end() && survey->second.samples > 0)
      surveys.emplace_back(survey->second).signal = signal;
  }
  return surveys;
}

}  // namespace pitlink::pit
