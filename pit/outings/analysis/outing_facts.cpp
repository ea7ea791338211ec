#include "pit/outings/analysis/outing_facts.h"

#include <fmt/ranges.h>

#include "common/sys/log.h"
#include "common/telemetry/channels/dashboard.h"
#include "common/words/clock_text.h"
#include "pit/outings/data/outing_notes.h"
#include "pit/outings/footage/pack_reader.h"
#include "pit/outings/footage/timeline.h"

namespace pitlink::pit {
namespace {

/// What cannot be read stays unknown.
OutingFacts read_facts(Library& library, const fs::path& input) {
  OutingFacts facts;
  try {
    if (is_in_pack(input) && !is_unpacked(input)) return facts;
    const auto outing = library.open(input);
    const auto notes = readable_notes(outing->input());
    facts.driver = notes.driver;
    facts.notes = notes.text;
    const auto timeline =
        fs::is_directory(outing->input()) ? read_timeline(outing->input()) : Timeline{};
    facts.length = timeline.end() - timeline.begin();
    const auto setup = outing->layout().setup();
    if (setup.layout.line || (setup.tracks && !setup.tracks->empty()))
      facts.laps = outing->course().laps();
  } catch (const std::runtime_error& error) {
    log_warning("{}", error.what());
  }
  return facts;
}

std::optional<fs::path> take_first(std::deque<fs::path>& requests) {
  if (requests.empty()) return std::nullopt;
  auto first = std::move(requests.front());
  requests.pop_front();
  return first;
}

}  // namespace

std::string OutingFacts::text() const {
  std::vector<std::string> parts;
  if (!driver.empty()) parts.push_back(driver);
  if (length > 0us) parts.push_back(clock_text(length) + " long");
  if (const auto* best = summarise(laps).best) parts.push_back("best " + lap_text(best->time));
  return fmt::format("{}", fmt::join(parts, ", "));
}

OutingFactFinder::OutingFactFinder(Library& library) : library_(library) {
  thread_ = start_worker("outing facts", [this](const std::stop_token& stop) {
    yield_to_live_work();
    while (!stop.stop_requested()) {
      const auto outing = requests_.with(take_first);
      if (!outing) {
        (void)wake_.pop(stop);
        continue;
      }
      auto facts = read_facts(library_, *outing);
      entries_.with([&](auto& entries) { entries[*outing].facts = std::move(facts); });
      ++version_;
    }
  });
}

std::optional<OutingFacts> OutingFactFinder::facts_of(const fs::path& outing) {
  return entries_.with([&](auto& entries) {
    auto& entry = entries[outing];
    if (std::exchange(entry.asked, true)) return entry.facts;
    requests_.with([&](auto& requests) {
      std::erase(requests, outing);
      requests.push_back(outing);
    });
    wake_.push(true);
    return entry.facts;
  });
}

void OutingFactFinder::look_again(const fs::path& outing) {
  entries_.with([&](auto& entries) { entries[outing].asked = false; });
  ++version_;
}

}  // namespace pitlink::pit
