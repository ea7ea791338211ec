#include "common/telemetry/channels/labels.h"

#include <algorithm>
#include <map>
#include <set>

#include "common/telemetry/math/names.h"

namespace pitlink {
namespace {

constexpr std::string_view kEllipsis = "…";

std::size_t common_start(std::string_view one, std::string_view other) {
  return static_cast<std::size_t>(std::ranges::mismatch(one, other).in1 - one.begin());
}

/// Never cuts a character of UTF-8 in two.
std::string part_of(std::string_view text, std::size_t from, std::size_t end) {
  const auto boundary = [&](std::size_t at) {
    while (at < text.size() && (text[at] & 0xC0) == 0x80) ++at;
    return at;
  };
  return std::string(text.substr(boundary(from), boundary(end) - boundary(from)));
}

}  // namespace

std::string Label::shortened(std::size_t letters) const {
  letters = std::max<std::size_t>(letters, 4);
  if (whole.size() <= letters) return whole;
  if (whole.size() - needed_from <= letters) return whole.substr(needed_from);
  // A few letters of the difference, so that "Left" and "Right", or "12" and "13", can be read.
  const auto end = std::min(differs_at + std::min<std::size_t>(letters / 3, 4), whole.size());
  if (end < needed_from + letters)
    return part_of(whole, needed_from, needed_from + letters - 1).append(kEllipsis);
  if (end + 1 >= whole.size())
    return std::string(kEllipsis) + part_of(whole, whole.size() - letters + 1, whole.size());
  return std::string(kEllipsis) + part_of(whole, end - letters + 2, end).append(kEllipsis);
}

std::vector<Label> label_apart(std::span<const std::string> names) {
  std::map<std::string_view, std::set<std::string_view>> namesakes;
  for (const auto& name : names) namesakes[own_name(name)].insert(name);
  const auto needed_part = [&](std::string_view name) {
    return namesakes[own_name(name)].size() == 1 ? own_name(name) : name;
  };
  std::set<std::string_view> parts;
  for (const auto& name : names) parts.insert(needed_part(name));
  std::vector<Label> labels;
  for (const auto& name : names) {
    // In sorted order, the most alike is a neighbour.
    const auto part = parts.find(needed_part(name));
    std::size_t shared = 0;
    if (part != parts.begin()) shared = common_start(*part, *std::prev(part));
    if (std::next(part) != parts.end())
      shared = std::max(shared, common_start(*part, *std::next(part)));
    const auto from = name.size() - part->size();
    labels.push_back({.whole = name, .needed_from = from, .differs_at = from + shared});
  }
  return labels;
}

}  // namespace pitlink
