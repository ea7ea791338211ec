// Channels' names, and the patterns in which `*` gathers many. Any thread.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "common/telemetry/signals/signal.h"

namespace pitlink {

constexpr bool is_decimal_digit(char letter) { return letter >= '0' && letter <= '9'; }
constexpr bool is_channel_letter(char letter) {
  return is_decimal_digit(letter) || (letter >= 'a' && letter <= 'z') ||
         (letter >= 'A' && letter <= 'Z') || letter == '_' || letter == '.';
}
constexpr bool is_pattern(std::string_view name) { return name.find('*') != name.npos; }

[[nodiscard]] bool matches(std::string_view pattern, std::string_view name);
/// "Cell2" comes before "Cell10".
[[nodiscard]] bool in_natural_order(std::string_view one, std::string_view other);
/// The signals that match, in the natural order of their own names, whichever message holds each.
/// Never a multiplexer, nor what a word after the pattern leaves out: "T.Temp* !Temp13 !*Spare".
[[nodiscard]] std::vector<const Signal*> gather(std::string_view pattern,
                                                std::span<const Signal* const> channels);
/// "Cell7" for "BMS.Cell7".
[[nodiscard]] std::string_view own_name(std::string_view channel);

}  // namespace pitlink
