#include "pit/outings/formats/short_names.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "pit/outings/formats/glib_text.h"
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
  // As units are spelled. The two mus and the two omegas are different letters.
  constexpr auto kSpelled = std::to_array<std::pair<const char*, const char*>>({{"°", "deg"},
                                                                                {"℃", "degC"},
                                                                                {"\u00B5", "u"},
                                                                                {"\u03BC", "u"},
                                                                                {"\u03A9", "ohm"},
                                                                                {"\u2126", "ohm"},
                                                                                {"·", "."},
                                                                                {"λ", "lambda"}});
  std::string spelled(text);
  for (const auto& [sign, word] : kSpelled) {
    for (auto at = spelled.find(sign); at != std::string::npos; at = spelled.find(sign, at))
      spelled.replace(at, std::strlen(sign), word);
  }
  auto ascii = from_glib(g_str_to_ascii(valid_utf8(spelled).c_str(), "C"));
  std::ranges::replace_if(
      ascii, [](char letter) { return letter < ' ' || letter > '~' || letter == '?'; }, '_');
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
