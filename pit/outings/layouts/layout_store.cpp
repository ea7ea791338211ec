#include "pit/outings/layouts/layout_store.h"

#include "common/sys/log.h"
#include "common/sys/put_aside.h"
#include "pit/outings/layouts/layout_files.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kMostTracks = 100;

/// Returns what to tell the engineer.
std::string set_aside(const fs::path& file, const std::string& why) {
  auto problem = put_aside_unread(file, why);
  log_warning("{}", problem);
  return problem;
}

/// Null when their file cannot be read.
Tracks saved_tracks() {
  try {
    return std::make_shared<std::vector<SavedTrack>>(read_tracks(usual_tracks_file()));
  } catch (const std::runtime_error& error) {
    log_warning("{}", error.what());
    return nullptr;
  }
}

std::vector<SavedTrack> list_of(const Tracks& tracks) {
  return tracks ? *tracks : std::vector<SavedTrack>();
}

}  // namespace

LayoutStore::LayoutStore(Plan plan, Saver& saver) : plan_(std::move(plan)), saver_(saver) {
  if (plan_.saved != Saved::kIgnored) tracks_.set(saved_tracks());
  if (plan_.saved == Saved::kKept && !tracks())
    track_problems_.push_back(set_aside(usual_tracks_file(), "the saved tracks cannot be read"));
}

std::shared_ptr<CarLayout> LayoutStore::of(const std::string& car) {
  const auto name = car.empty() ? chosen_.get() : car;
  if (auto known = by_car_.with([&](auto& layouts) { return layouts[name]; })) return known;
  const std::scoped_lock lock(loading_);
  const bool one_for_all = !plan_.file.empty() || plan_.saved == Saved::kIgnored;
  const auto layout = load(one_for_all ? plan_.file : layout_file_of(name));
  return by_car_.with([&](auto& layouts) { return layouts[name] = layout; });
}

std::shared_ptr<CarLayout> LayoutStore::load(const fs::path& file) {
  const auto known = by_file_.get();
  if (known.contains(file)) return known.at(file);
  const bool is_another_cars = file != plan_.file && file != usual_layout_file();
  const auto otherwise = is_another_cars ? load(usual_layout_file())->setup().layout : Layout{};
  auto layout = std::make_shared<CarLayout>(file, plan_.given, saver_);
  auto problems = track_problems_;
  try {
    layout->load(otherwise, tracks(), problems);
  } catch (const std::runtime_error& error) {
    if (!plan_.file.empty() || plan_.saved != Saved::kKept) throw;
    problems.push_back(set_aside(file, error.what()));
    layout->start_with(otherwise, tracks(), problems);
  }
  by_file_.with([&](auto& layouts) { layouts[file] = layout; });
  return layout;
}

void LayoutStore::settle_files(const std::string& car) {
  const std::scoped_lock lock(loading_);
  if (plan_.file.empty() && plan_.saved == Saved::kKept) claim_usual_layout(car);
  // That claim settles which file each other car has.
  by_car_.with([&](auto& layouts) {
    std::erase_if(layouts, [&](const auto& entry) {
      return !entry.first.empty() && entry.first != chosen_.get();
    });
  });
}

void LayoutStore::choose_car(const std::string& car) {
  if (car == chosen_.get()) return;
  const std::scoped_lock lock(loading_);
  settle_files(car);
  (void)of(car);
  chosen_.set(car);
}

void LayoutStore::take_up_saves_of_others() {
  if (plan_.saved != Saved::kKept) return;
  for (const auto& [file, layout] : by_file_.get()) layout->take_up_saves_of_others();
}

void LayoutStore::save_track(SavedTrack track) {
  if (!track.gates.start) return;
  change_tracks([track = std::move(track)](std::vector<SavedTrack>& tracks) {
    std::erase_if(tracks,
                  [&](const SavedTrack& known) { return known.gates.same_as(track.gates); });
    tracks.insert(tracks.begin(), track);
    if (tracks.size() > kMostTracks) tracks.pop_back();
  });
}

void LayoutStore::forget_track(const Gates& gates) {
  change_tracks([gates](std::vector<SavedTrack>& tracks) {
    std::erase_if(tracks, [&](const SavedTrack& known) { return known.gates.same_as(gates); });
  });
}

void LayoutStore::change_tracks(const TrackEdit& edit) {
  if (plan_.saved != Saved::kKept) return;
  const auto before = tracks_.with([&](Tracks& tracks) {
    auto list = list_of(tracks);
    edit(list);
    unsaved_track_edits_->with([&](auto& edits) { edits.push_back(edit); });
    return std::exchange(tracks, std::make_shared<std::vector<SavedTrack>>(std::move(list)));
  });
  for (const auto& [file, layout] : by_file_.get()) layout->set_tracks(tracks());
  saver_.save(usual_tracks_file(), [before, unsaved = unsaved_track_edits_] {
    const auto edits = unsaved->get();
    // Another pit on this computer may have saved one since.
    const auto saved = saved_tracks();
    auto list = list_of(saved ? saved : before);
    for (const auto& each : edits) each(list);
    write_tracks(usual_tracks_file(), list);
    unsaved->with([&](auto& all) { all.erase(all.begin(), all.begin() + std::ssize(edits)); });
  });
}

}  // namespace pitlink::pit
