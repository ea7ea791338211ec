#include "pit/outings/layouts/editable_layout.h"

#include "common/sys/error.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kMostUndos = 50;

bool uses_laps(const Layout& layout) {
  return std::ranges::any_of(layout.math, [](const MathDefinition& definition) {
    return definition.expression.find("per_lap") != std::string::npos;
  });
}

std::vector<std::string> problems_of(const DataSetup& setup) {
  auto problems = setup.catalogue->problems();
  for (const auto& tile : setup.layout.tiles) {
    if (const auto objection = objection_to(tile, *setup.catalogue); !objection.empty())
      problems.push_back(fmt::format("the alarm of {}: {}", tile.channel, objection));
  }
  return problems;
}

/// What was wrong before, as in a layout whose DBC file is missing, stays no obstacle.
void refuse_new_faults(const DataSetup& before, const DataSetup& after) {
  for (const auto& [name, problem] : after.catalogue->math()->problems()) {
    const auto definition = std::ranges::find(after.layout.math, name, &MathDefinition::name);
    if (std::ranges::count(before.layout.math, *definition) == 0) fail("{}: {}", name, problem);
  }
  const auto alarm_of = [](const Tile& tile) {
    return std::tie(tile.channel, tile.low, tile.high, tile.warn_low, tile.warn_high, tile.states,
                    tile.when);
  };
  for (const auto& tile : after.layout.tiles) {
    if (std::ranges::count(before.layout.tiles, alarm_of(tile), alarm_of) > 0) continue;
    if (const auto objection = objection_to(tile, *after.catalogue); !objection.empty())
      fail("the alarm of {} is refused: {}", tile.channel, objection);
  }
}

}  // namespace

bool has_same_channels(const Layout& one, const Layout& other) {
  // Sectors do not change where a lap begins.
  const bool same_laps = one.line == other.line && one.finish == other.finish;
  return one.has_dbc_files_of(other) && one.math == other.math && (same_laps || !uses_laps(one));
}

std::shared_ptr<const Catalogue> load_catalogue(const Layout& layout, Tracks tracks) {
  return std::make_shared<Catalogue>(layout.dbc_files,
                                     MathPlan{layout.math, layout.gates(), std::move(tracks)});
}

std::vector<std::string> EditableLayout::problems() const {
  auto problems = loaded_.get()->problems;
  if (auto why = why_unsaved(); !why.empty()) problems.insert(problems.begin(), std::move(why));
  return problems;
}

EditableLayout::Loaded EditableLayout::with_layout(Loaded loaded, Layout layout) {
  if (!has_same_channels(layout, loaded.setup.layout))
    loaded.setup.catalogue = load_catalogue(layout, loaded.setup.tracks);
  loaded.setup.layout = std::move(layout);
  loaded.problems = problems_of(loaded.setup);
  return loaded;
}

void EditableLayout::publish(Loaded loaded) {
  static std::atomic<int> versions = 0;
  loaded.version = ++versions;
  loaded_.set(std::make_shared<const Loaded>(std::move(loaded)));
}

void EditableLayout::change(const Edit& edit) {
  const std::scoped_lock lock(changing_);
  const auto before = loaded_.get();
  const auto& former = before->setup.layout;
  auto layout = former;
  edit(layout);
  layout.read_dbc_files();
  if (layout == former && layout.has_dbc_files_of(former)) return;
  auto after = with_layout(*before, std::move(layout));
  refuse_new_faults(before->setup, after.setup);
  if (former.gates() != after.setup.layout.gates()) {
    if (after.earlier_lines.size() == kMostUndos)
      after.earlier_lines.erase(after.earlier_lines.begin());
    after.earlier_lines.push_back(former.gates());
  }
  save(former, after.setup.layout);
  publish(std::move(after));
}

void EditableLayout::replace(Layout layout) {
  layout.read_dbc_files();
  const std::scoped_lock lock(changing_);
  const auto before = loaded_.get();
  save(before->setup.layout, layout);
  publish(with_layout(*before, std::move(layout)));
}

void EditableLayout::undo_lines() {
  const std::scoped_lock lock(changing_);
  auto loaded = *loaded_.get();
  if (loaded.earlier_lines.empty()) return;
  auto layout = loaded.setup.layout;
  layout.set_gates(loaded.earlier_lines.back());
  loaded.earlier_lines.pop_back();
  save(loaded.setup.layout, layout);
  publish(with_layout(std::move(loaded), std::move(layout)));
}

bool EditableLayout::take_up(Layout layout, Tracks tracks, std::vector<std::string> problems,
                             int as_of, const std::function<void()>& on_taken) {
  auto loaded = *loaded_.get();
  layout.read_dbc_files(loaded.setup.layout.dbc_files);
  loaded.setup.tracks = std::move(tracks);
  loaded = with_layout(std::move(loaded), std::move(layout));
  loaded.problems.insert(loaded.problems.begin(), problems.begin(), problems.end());
  const std::scoped_lock lock(changing_);
  if (version() != as_of) return false;
  publish(std::move(loaded));
  if (on_taken) on_taken();
  return true;
}

void EditableLayout::set_tracks(Tracks tracks) {
  const std::scoped_lock lock(changing_);
  auto loaded = *loaded_.get();
  loaded.setup.tracks = std::move(tracks);
  publish(std::move(loaded));
}

}  // namespace pitlink::pit
