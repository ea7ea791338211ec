#include "common/telemetry/math/names.h"

#include <algorithm>

namespace pitlink {
namespace {

/// A run of digits without its leading zeros, or else one letter.
std::string_view take_piece(std::string_view& text) {
  while (text.size() > 1 && text[0] == '0' && is_decimal_digit(text[1])) text.remove_prefix(1);
  const auto digits = std::ranges::find_if_not(text, is_decimal_digit) - text.begin();
  const auto piece = text.substr(0, std::max<std::size_t>(digits, 1));
  text.remove_prefix(piece.size());
  return piece;
}

}  // namespace

bool matches(std::string_view pattern, std::string_view name) {
  auto star = pattern.find('*');
  if (star == std::string_view::npos) return pattern == name;
  if (!name.starts_with(pattern.substr(0, star))) return false;
  name.remove_prefix(star);
  pattern.remove_prefix(star + 1);
  while ((star = pattern.find('*')) != std::string_view::npos) {
    const auto found = name.find(pattern.substr(0, star));
    if (found == std::string_view::npos) return false;
    name.remove_prefix(found + star);
    pattern.remove_prefix(star + 1);
  }
  return name.ends_with(pattern);
}

bool in_natural_order(std::string_view one, std::string_view other) {
  while (!one.empty() && !other.empty()) {
    const auto left = take_piece(one);
    const auto right = take_piece(other);
    if (is_decimal_digit(left[0]) && is_decimal_digit(right[0]) && left.size() != right.size())
      return left.size() < right.size();
    if (left != right) return left < right;
  }
  return one.size() < other.size();
}

std::vector<const Signal*> gather(std::string_view pattern,
                                  std::span<const Signal* const> channels) {
  std::vector<const Signal*> found;
  for (const auto* signal : channels) {
    if (matches(pattern, signal->name)) found.push_back(signal);
  }
  std::ranges::stable_sort(found, [](const Signal* one, const Signal* other) {
    if (own_name(one->name) == own_name(other->name))
      return in_natural_order(one->name, other->name);
    return in_natural_order(own_name(one->name), own_name(other->name));
  });
  return found;
}

std::string_view own_name(std::string_view channel) {
  return channel.substr(channel.rfind('.') + 1);
}

}  // namespace pitlink
