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

/// What stands before, between and after its "!", without blanks around it.
std::vector<std::string_view> words_of(std::string_view pattern) {
  std::vector<std::string_view> words;
  for (std::size_t from = 0; from <= pattern.size();) {
    auto word = pattern.substr(from, pattern.find('!', from) - from);
    from += word.size() + 1;
    word.remove_prefix(std::min(word.find_first_not_of(" \t"), word.size()));
    words.push_back(word.substr(0, word.find_last_not_of(" \t") + 1));
  }
  return words;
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
  const auto words = words_of(pattern);
  for (const auto* signal : channels) {
    const auto leaves_out = [signal](std::string_view word) {
      return matches(word, signal->name) || matches(word, own_name(signal->name));
    };
    if (!signal->is_multiplexer && matches(words[0], signal->name) &&
        std::none_of(words.begin() + 1, words.end(), leaves_out))
      found.push_back(signal);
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
