#include "common/telemetry/channels/bus_survey.h"

#include <fmt/format.h>

#include <cmath>

namespace pitlink {
namespace {

constexpr std::size_t kMostSurveyedIds = 4096;
constexpr std::size_t kMostPages = 64;

}  // namespace

void BusSurvey::add(const Reading& reading, bool paged) {
  const auto id = reading.frame.full_id();
  if (size_ == kMostSurveyedIds && !entries_.contains(id)) return;
  auto& buses = entries_[id];
  auto entry = std::ranges::find(buses, reading.bus, &Entry::bus);
  if (entry == buses.end()) {
    if (size_ == kMostSurveyedIds) return;
    ++size_;
    entry = buses.insert(entry, {.bus = reading.bus, .first_at = reading.at});
  }
  entry->newest = reading.frame;
  entry->last_at = reading.at;
  ++entry->count;
  if (!paged) return;
  entry->pages.push_back(reading.frame);
  if (entry->pages.size() > kMostPages) entry->pages.pop_front();
}

Traffic BusSurvey::report(const Catalogue& catalogue) const {
  Traffic traffic;
  for (const auto& [id, buses] : entries_) {
    for (const auto& entry : buses) {
      const auto* message = catalogue.message_for({.bus = entry.bus, .frame = entry.newest});
      const double seconds = to_seconds(entry.last_at - entry.first_at);
      traffic.rows.push_back(
          {.bus = entry.bus,
           .frame = entry.newest,
           .message = message != nullptr ? message->name : "",
           .per_second = seconds > 0 ? static_cast<double>(entry.count - 1) / seconds : 0,
           .count = entry.count,
           .last_at = entry.last_at});
      if (message == nullptr) continue;
      for (const auto& signal : message->channels) {
        auto value = message->decode(signal, entry.newest.bytes());
        for (auto page = entry.pages.rbegin(); !value && page != entry.pages.rend(); ++page)
          value = message->decode(signal, page->bytes());
        if (value) traffic.values[signal.name] = static_cast<double>(*value);
      }
    }
  }
  std::ranges::sort(traffic.rows, {}, [](const Traffic::Row& row) {
    return std::pair(std::string_view(row.bus), row.frame.full_id());
  });
  return traffic;
}

std::string id_text(std::uint32_t full_id) {
  return fmt::format("0x{:0{}X}", full_id & 0x1FFF'FFFF, full_id >> 31 != 0 ? 8 : 3);
}

}  // namespace pitlink
