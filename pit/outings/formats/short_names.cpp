#include "pit/outings/formats/short_names.h"

#include <algorithm>
#include <array>

#include "common/sys/text.h"
#include "proto/lower_case.h"

namespace pitlink::pit {
namespace {

std::string shortened(const std::string& name, std::size_t most) {
  constexpr std::size_t kLeastOfMessage = 3;
  if (name.size() <= most) return name;
  const auto dot = name.find('.');
  auto own = dot == std::string::npos ? name : name.substr(dot + 1);
  if (dot != std::string::npos && own.size() + 1 + kLeastOfMessage <= most)
    return name.substr(0, most - own.size() - 1) + "." + own;
  // Its end tells the four wheels apart, and the cells of a battery.
  if (own.size() > most) own.erase(most / 2, own.size() - most);
  return own;
}

}  // namespace

std::string in_ascii(std::string_view text) {
  // From U+00C0 on.
  constexpr std::string_view kLatin =
      "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYPsaaaaaaaceeeeiiiidnooooo/ouuuuypy";
  constexpr auto kSpelled = std::to_array<std::pair<char32_t, const char*>>({{U'°', "deg"},
                                                                             {U'℃', "degC"},
                                                                             {U'²', "2"},
                                                                             {U'³', "3"},
                                                                             {0xB5, "u"},
                                                                             {0x3BC, "u"},
                                                                             {0x3A9, "ohm"},
                                                                             {0x2126, "ohm"},
                                                                             {U'·', "."},
                                                                             {U'λ', "lambda"},
                                                                             {U'ß', "ss"}});
  std::string ascii;
  while (!text.empty()) {
    const auto letter = take_letter(text).value_or(0);
    const auto* spelled =
        std::ranges::find(kSpelled, letter, &std::pair<char32_t, const char*>::first);
    if (spelled != kSpelled.end()) {
      ascii += spelled->second;
    } else if (letter >= 0xC0 && letter <= 0xFF) {
      ascii += kLatin.at(letter - 0xC0);
    } else {
      ascii += letter >= ' ' && letter <= '~' ? static_cast<char>(letter) : '_';
    }
  }
  return ascii;
}

std::string DistinctNames::take(const std::string& name) {
  auto fitted = shortened(name, most_letters_);
  auto& clashes = clashes_[lower_case(fitted)];
  while (!taken_.insert(lower_case(fitted)).second) {
    ++clashes;
    const auto suffix = "_" + std::to_string(clashes + 1);
    fitted = shortened(name, most_letters_ - suffix.size()) + suffix;
  }
  return fitted;
}

}  // namespace pitlink::pit
