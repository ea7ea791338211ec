#include "pit/outings/analysis/outing_rows.h"

#include <fmt/format.h>

#include <map>

namespace pitlink::pit {

std::string OutingRow::title() const {
  if (std::error_code ignored; fs::is_regular_file(here.folder, ignored))
    return here.folder.filename().string();
  auto text = here.manifest.car_name.empty() ? "Outing" : here.manifest.car_name + ", outing";
  if (here.number > 0) text += fmt::format(" {}", here.number);
  if (here.set > 1) text += fmt::format(", set {}", here.set);
  return text;
}

std::string OutingRow::copy_words() const {
  if (here.packed) return "in a pack";
  if (!on_car) return "";
  if (on_car->current && !in_reach) return "car out of reach";
  if (on_car->whole && on_car->lacks_freed) return "copied, but for what the car had freed";
  if (on_car->whole) return on_car->current ? "recording" : "copied";
  return on_car->wanted ? fmt::format("{}% copied", percent_copied()) : "on the car";
}

bool OutingRow::can_be_removed(End end, const fs::path& recordings) const {
  if (on_car && on_car->current) return false;
  if (end == End::kCar) return on_car && in_reach;
  std::error_code ignored;
  const auto inside =
      (fs::weakly_canonical(fs::absolute(recordings, ignored), ignored) / "").string();
  return !recordings.empty() && !here.packed && fs::is_directory(here.folder, ignored) &&
         fs::canonical(here.folder, ignored).string().starts_with(inside);
}

std::string OutingRow::question_before_removal(End end) const {
  const auto question =
      fmt::format("Remove {} from the {}? ", title(), end == End::kCar ? "car" : "pit");
  const bool pit_has_all = on_car && on_car->whole && !here.folder.empty();
  if (end == End::kCar)
    return question + (pit_has_all ? "The pit has all of it."
                                   : "This is the last copy: the pit does not have all of it.");
  // The car frees what a pit has had, whenever it needs the room.
  return question +
         (on_car ? "Take this for the last copy: the car frees its own when it needs the room. "
                   "Pack it first to keep it."
                 : "This is the last copy that the pit knows of. Pack it first to keep it.");
}

int OutingRow::percent_copied() const {
  if (!on_car) return 0;
  const auto bytes = on_car->listed.bytes;
  return static_cast<int>(100 * std::min(on_car->copied, bytes) / std::max<std::int64_t>(bytes, 1));
}

std::vector<OutingRow> outing_rows(const std::vector<FoundOuting>& found,
                                   const std::string& car_name, const CopyState& copy) {
  std::map<std::pair<std::uint64_t, int>, std::size_t> places;
  for (std::size_t index = 0; index < found.size(); ++index) {
    if (found[index].packed) continue;
    // The car's files are those of the outing's latest set.
    const auto entry =
        places.try_emplace({found[index].manifest.id, found[index].number}, index).first;
    if (found[index].set > found[entry->second].set) entry->second = index;
  }
  std::vector<bool> taken(found.size());
  std::vector<OutingRow> rows;
  for (const auto& outing : copy.outings) {
    const auto& listed = outing.listed;
    OutingRow row{.here = {.number = listed.number,
                           .manifest = {.id = listed.id,
                                        .car_name = car_name,
                                        .started = listed.started,
                                        .dated_by = listed.dated_by}},
                  .on_car = outing,
                  .in_reach = copy.holes.in_reach};
    if (const auto place = places.find({listed.id, listed.number}); place != places.end()) {
      row.here.folder = found[place->second].folder;
      row.here.set = found[place->second].set;
      // The car was asked some time ago.
      if (const auto& own = found[place->second].manifest; own.dated_by > listed.dated_by)
        row.here.manifest = own;
      taken[place->second] = true;
    }
    rows.push_back(std::move(row));
  }
  for (std::size_t index = 0; index < found.size(); ++index) {
    if (!taken[index]) rows.push_back({.here = found[index]});
  }
  return rows;
}

}  // namespace pitlink::pit
