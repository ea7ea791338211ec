// Reads values that people type. Errors say what is accepted; the caller adds where.
#pragma once

#include <initializer_list>
#include <string>

#include "proto/units.h"

namespace pitlink {

[[nodiscard]] double parse_number(std::string_view text, double low, double high);
[[nodiscard]] int parse_whole(std::string_view text, int low, int high);
/// Exactly `count` numbers between commas. `shape` says so in the error.
[[nodiscard]] std::vector<double> parse_numbers(std::string_view text, std::size_t count,
                                                std::string_view shape);
/// The index of `text` among `choices`.
[[nodiscard]] std::size_t parse_choice(std::string_view text,
                                       std::span<const std::string_view> choices);
[[nodiscard]] inline std::size_t parse_choice(std::string_view text,
                                              std::initializer_list<std::string_view> choices) {
  return parse_choice(text, std::span(choices.begin(), choices.size()));
}
/// "auto" gives an empty size.
[[nodiscard]] Size parse_picture_size(std::string_view text);
/// One line of 1 to 64 bytes.
[[nodiscard]] std::string parse_name(std::string_view text);

}  // namespace pitlink
