#include "pit/control/outing_facts.h"

#include <fmt/ranges.h>

#include "common/sys/log.h"
#include "common/telemetry/channels/dashboard.h"
#include "common/words/clock_text.h"
#include "pit/outings/data/outing_notes.h"
#include "pit/outings/data/reading_cursor.h"
#include "pit/outings/footage/timeline.h"
#include "proto/note_change.h"

namespace pitlink::pit {

std::string OutingFacts::text() const {
  std::vector<std::string> parts;
  if (!driver.empty()) parts.push_back(driver);
  if (length > 0us) parts.push_back(clock_text(length) + " long");
  if (const auto* best = summarise(laps).best) parts.push_back("best " + lap_text(best->time));
  return fmt::format("{}", fmt::join(parts, ", "));
}

OutingFacts read_facts(const fs::path& outing, const Gates& gates, Tracks tracks) {
  OutingFacts facts;
  const auto attempt = [](const auto& read) {
    try {
      read();
    } catch (const std::runtime_error& error) {
      log_warning("{}", error.what());
    }
  };
  attempt([&] {
    auto notes = read_notes(outing);
    facts.driver = std::move(notes.driver);
    facts.notes = std::move(notes.text);
  });
  attempt([&] {
    const auto timeline = fs::is_directory(outing) ? read_timeline(outing) : Timeline{};
    facts.length = timeline.end() - timeline.begin();
    if (!gates.start && (!tracks || tracks->empty())) return;
    DataSetup setup{.tracks = std::move(tracks)};
    setup.layout.set_gates(gates);
    facts.laps = read_telemetry(outing, setup).course().laps();
  });
  return facts;
}

OutingFactFinder::OutingFactFinder(const LayoutStore& layouts) : layouts_(layouts) {
  thread_ = start_worker("outing facts", [this](const std::stop_token& stop) {
    yield_to_live_work();
    while (!stop.stop_requested()) {
      const auto request = next_request();
      if (!request) {
        (void)wake_.pop(stop);
        continue;
      }
      auto facts = read_facts(request->outing, request->gates, request->tracks);
      entries_.with([&](auto& entries) { entries[request->outing].facts = std::move(facts); });
      ++version_;
    }
  });
}

std::optional<OutingFactFinder::Request> OutingFactFinder::next_request() {
  return requests_.with([](auto& requests) -> std::optional<Request> {
    if (requests.empty()) return std::nullopt;
    auto request = std::move(requests.front());
    requests.pop_front();
    return request;
  });
}

std::optional<OutingFacts> OutingFactFinder::facts_of(const fs::path& outing,
                                                      const std::string& car) {
  const auto setup = layouts_.setup(car);
  const auto gates = setup.layout.gates();
  return entries_.with([&](auto& entries) {
    auto& entry = entries[outing];
    if (!note_change(entry.asked_with, gates)) return entry.facts;
    requests_.with([&](auto& requests) {
      std::erase_if(requests, [&](const Request& request) { return request.outing == outing; });
      requests.push_back({outing, gates, setup.tracks});
    });
    wake_.push(true);
    return entry.facts;
  });
}

void OutingFactFinder::look_again(const fs::path& outing) {
  entries_.with([&](auto& entries) { entries[outing].asked_with.reset(); });
  ++version_;
}

}  // namespace pitlink::pit
