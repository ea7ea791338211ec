#include "pit/outings/layouts/car_layout.h"

#include "pit/outings/layouts/layout_files.h"
#include "pit/outings/layouts/layout_parts.h"

namespace pitlink::pit {

void CarLayout::load(const Layout& otherwise, Tracks tracks, std::vector<std::string> problems) {
  file_version_->set(FileVersion::of(file_));
  start_with(fs::exists(file_) ? read_layout(file_) : otherwise, std::move(tracks),
             std::move(problems));
}

void CarLayout::start_with(const Layout& layout, Tracks tracks, std::vector<std::string> problems) {
  take_up(with_command_line(layout, given_), std::move(tracks), std::move(problems), version());
  as_loaded_ = setup();
}

bool CarLayout::is_chosen() const {
  return meaning_edited_ || given_.has_meaning() ||
         (file_version_->get() && setup().layout.has_meaning());
}

void CarLayout::take_up_saves_of_others() {
  const int as_of = version();
  if (saver_.owes(file_)) return;
  const auto found = FileVersion::of(file_);
  if (!found || found == file_version_->get()) return;
  auto present = setup();
  std::vector<std::string> problems;
  try {
    present.layout = with_command_line(read_layout(file_), given_);
  } catch (const std::runtime_error& error) {
    // Someone may be halfway through editing it, so it stays where it is.
    problems.emplace_back(error.what());
  }
  if (take_up(present.layout, present.tracks, problems, as_of)) file_version_->set(found);
}

void CarLayout::save(const Layout& before, const Layout& after) {
  if (before.has_meaning() || after.has_meaning())
    meaning_edited_ = meaning_edited_ || !differing_parts(before, after).empty();
  if (file_.empty()) return;
  saver_.save(file_, [file = file_, after, version = file_version_] {
    write_layout(file, after);
    version->set(FileVersion::of(file));
  });
}

}  // namespace pitlink::pit
