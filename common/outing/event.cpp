#include "common/outing/event.h"

#include "proto/json.h"

namespace pitlink {
namespace {

// In the order of Event::Kind.
constexpr std::array kKinds{"link_up",   "link_down", "mark",     "pit_call", "driver_call",
                            "link_weak", "link_good", "pit_late", "alarm"};

}  // namespace

std::string to_line(const Event& event) {
  Json json{{"at_ms", whole_ms(event.at)},
            {"event", kKinds.at(static_cast<std::size_t>(event.kind))}};
  if (event.length > 0us) json["length_ms"] = whole_ms(event.length);
  if (!event.channel.empty()) json["channel"] = event.channel;
  if (!event.value.empty()) json["value"] = event.value;
  return dump(json) + "\n";
}

std::vector<Event> parse_events(std::string_view text) {
  std::vector<Event> events;
  while (!text.empty()) {
    const auto line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    const auto json = parse_object(line);
    const std::chrono::milliseconds at(field(json, "at_ms", std::int64_t{-1}));
    const std::chrono::milliseconds length(field(json, "length_ms", 0));
    for (std::size_t kind = 0; kind < kKinds.size() && at >= 0ms; ++kind) {
      if (member(json, "event") == kKinds.at(kind))
        events.push_back({static_cast<Event::Kind>(kind), at, length, text_field(json, "channel"),
                          text_field(json, "value")});
    }
  }
  return events;
}

}  // namespace pitlink
