#include "common/telemetry/channels/channel_search.h"

#include "common/telemetry/math/names.h"
#include "proto/lower_case.h"

namespace pitlink {
namespace {

bool has_every_word(std::string_view text, std::string_view words) {
  while (!words.empty()) {
    const auto word = words.substr(0, words.find_first_of(" ._"));
    words.remove_prefix(std::min(word.size() + 1, words.size()));
    if (text.find(word) == std::string_view::npos) return false;
  }
  return true;
}

/// Lower is better.
int rank_of(std::string_view name, std::string_view lower_name, std::string_view text,
            std::string_view lower_text) {
  const std::array fits{name == text, own_name(name) == text,
                        lower_name == lower_text || own_name(lower_name) == lower_text,
                        own_name(lower_name).starts_with(lower_text),
                        lower_name.find(lower_text) != std::string_view::npos};
  return static_cast<int>(std::ranges::find(fits, true) - fits.begin());
}

}  // namespace

std::vector<const Signal*> search_channels(const Catalogue& catalogue, std::string_view text,
                                           const Traffic& traffic) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  text = text.substr(0, text.find_last_not_of(' ') + 1);
  if (is_pattern(text)) return gather(text, catalogue.all());
  const auto lower_text = lower_case(text);
  std::vector<std::pair<int, const Signal*>> ranked;
  for (const auto* signal : catalogue.all()) {
    const auto lower_name = lower_case(signal->name);
    if (!has_every_word(lower_name + " " + lower_case(signal->unit), lower_text)) continue;
    const int rank = rank_of(signal->name, lower_name, text, lower_text);
    ranked.emplace_back(2 * rank + (traffic.values.contains(signal->name) ? 0 : 1), signal);
  }
  std::ranges::stable_sort(ranked, {}, [](const auto& entry) { return entry.first; });
  std::vector<const Signal*> found(ranked.size());
  std::ranges::transform(ranked, found.begin(), [](const auto& entry) { return entry.second; });
  return found;
}

}  // namespace pitlink
