#include "car/config/id_filter.h"

#include <charconv>
#include <optional>

#include "common/sys/error.h"

namespace pitlink::car {
namespace {

std::optional<std::uint32_t> parse_id(std::string_view text) {
  if (text.starts_with("0x") || text.starts_with("0X")) text.remove_prefix(2);
  std::uint32_t id = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), id, 16);
  const bool sound = error == std::errc{} && stop == text.data() + text.size() && id <= 0x1FFF'FFFF;
  return sound ? std::optional(id) : std::nullopt;
}

}  // namespace

void IdFilter::add(std::string_view rule) {
  auto text = rule.substr(rule.starts_with('!') ? 1 : 0);
  const auto colon = text.find(':');
  const auto bus = text.substr(0, colon == std::string_view::npos ? 0 : colon);
  text.remove_prefix(colon + 1);
  const auto first = parse_id(text.substr(0, text.find('-')));
  const auto last = parse_id(text.substr(text.find('-') + 1));
  if (!first || !last || *first > *last)
    fail("must be a hexadecimal ID or range, such as 1A0, 100-1FF, !7DF or can1:200, not \"{}\"",
         rule);
  rules_.push_back({rule.starts_with('!'), std::string(bus), *first, *last});
}

bool IdFilter::passes(const Reading& reading) const {
  if (reading.is_gps()) return true;
  bool wanted = std::ranges::all_of(rules_, &Rule::leaves_out);
  for (const auto& rule : rules_) {
    const bool meets = (rule.bus.empty() || rule.bus == reading.bus) &&
                       reading.frame.id >= rule.first && reading.frame.id <= rule.last;
    if (meets && rule.leaves_out) return false;
    wanted = wanted || meets;
  }
  return wanted;
}

}  // namespace pitlink::car
