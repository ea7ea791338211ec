#include "pit/outings/formats/input_facts.h"

#include "pit/outings/data/moments.h"
#include "pit/outings/data/reading_cursor.h"
#include "pit/outings/footage/outing_events.h"

namespace pitlink::pit {
namespace {

InputFacts facts_of_outing(const fs::path& folder) {
  const auto [files, manifest] = read_outing_folder(folder);
  const auto started = manifest ? parse_started(manifest->started) : std::nullopt;
  const auto exact = manifest ? manifest->exact_start : std::nullopt;
  return {.car = manifest ? manifest->car_name : "",
          .name = fs::canonical(folder).filename().string(),
          .started = exact.value_or(started.value_or(std::chrono::sys_seconds())),
          .dated = started.has_value(),
          .has_gps = std::ranges::count(files, OutingFile::Kind::kGps, &OutingFile::kind) > 0,
          .by_cars_clock = manifest && manifest->dated_by == OutingDate::Source::kCar,
          .has_exact_start = exact.has_value()};
}

InputFacts facts_of_log(const fs::path& file) {
  // A receiver may need minutes for its first fix, but a CAN log has its date at the top.
  constexpr int kMostFrames = 5000;
  InputFacts facts{.car = file.stem().string(), .name = file.filename().string()};
  ReadingCursor cursor(file);
  for (int frames = 0; frames < kMostFrames && !(facts.has_gps && cursor.started());) {
    const auto* reading = cursor.next();
    if (reading == nullptr) break;
    facts.has_gps = facts.has_gps || reading->is_gps();
    frames += reading->is_gps() ? 0 : 1;
  }
  facts.dated = cursor.started().has_value();
  facts.started = cursor.started().value_or(WallTime());
  return facts;
}

}  // namespace

InputFacts describe_input(const fs::path& input) {
  // MCAP and InfluxDB count nanoseconds in 64 bits.
  constexpr WallTime kLatest(std::chrono::years(200));
  auto facts = fs::is_directory(input) ? facts_of_outing(input) : facts_of_log(input);
  facts.dated = facts.dated && facts.started >= WallTime() && facts.started < kLatest;
  if (!facts.dated)
    facts.started = std::chrono::floor<std::chrono::seconds>(
        std::chrono::file_clock::to_sys(fs::last_write_time(input)));
  return facts;
}

ExportFacts describe_export(const ExportJob& job) {
  const auto notes = readable_notes(job.input);
  ExportFacts facts{describe_input(job.input), job.driver.empty() ? notes.driver : job.driver,
                    job.venue};
  std::vector<std::string> ignored;
  const auto recorded = fs::is_directory(job.input) ? read_outing_events(job.input, 0us, ignored)
                                                    : std::vector<Event>();
  facts.moments = moments_of(recorded, notes, {});
  std::erase_if(facts.moments, [&](const Event& moment) {
    return moment.at < job.range.from || moment.at > job.range.to;
  });
  if (!facts.has_gps) return facts;

  const auto course = read_course(job.input, job.setup);
  facts.laps = course.laps();
  std::erase_if(facts.laps,
                [&](const Lap& lap) { return lap.from < job.range.from || lap.to > job.range.to; });
  const auto* track = track_with(job.setup.tracks, course.gates());
  if (facts.venue.empty() && track != nullptr) facts.venue = track->name;
  return facts;
}

}  // namespace pitlink::pit
