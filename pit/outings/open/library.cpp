#include "pit/outings/open/library.h"

#include "common/sys/error.h"
#include "common/sys/log.h"
#include "pit/outings/data/outing_notes.h"
#include "pit/outings/footage/find_outings.h"
#include "pit/outings/footage/pack_reader.h"

namespace pitlink::pit {

std::shared_ptr<OpenOuting> Library::open(const fs::path& path) {
  const auto input = is_in_pack(path) ? unpacked(path) : path;
  std::error_code ignored;
  const auto key = fs::weakly_canonical(input, ignored) / "";
  auto outing =
      open_.with([&](const auto& all) { return all.contains(key) ? all.at(key) : nullptr; });
  if (outing) {
    outing->layout().refresh();
    return outing;
  }
  outing = std::make_shared<OpenOuting>(input, given_, layouts_, saver_);
  return open_.with([&](auto& all) { return all.try_emplace(key, outing).first->second; });
}

void Library::tend() {
  // Closing one waits for its reader, and so happens outside the lock.
  const auto were_open = open_.with([this](auto& all) {
    auto before = all;
    std::erase_if(all, [this](const auto& entry) {
      return entry.second.use_count() == 2 &&
             !saver_.owes(entry.second->input() / kReviewLayoutName);
    });
    return before;
  });
  for (const auto& [key, outing] : were_open) {
    if (outing.use_count() > 1) outing->layout().refresh();
  }
}

void Library::pin_earlier_outings(const fs::path& root, const std::stop_token& stop) {
  std::map<std::string, std::shared_ptr<const StoredLayout>> pins;
  for (const auto& outing : find_outings(root)) {
    if (stop.stop_requested()) return;
    if (outing.packed || !fs::is_directory(outing.folder) || outing.manifest.format > kOutingFormat)
      continue;
    move_notes_into(outing.folder);
    if (has_had_a_layout(outing.folder)) continue;
    const auto& car = outing.manifest.car_name;
    if (!pins.contains(car)) {
      const auto kept = layout_to_pin(layouts_.of(car)->as_loaded());
      pins[car] = kept ? kept->stored() : nullptr;
    }
    try {
      if (pins[car]) pin_layout(outing.folder, *pins[car]);
    } catch (const std::runtime_error& error) {
      log_warning("an earlier outing gets no layout: {}", error.what());
    }
  }
}

void Library::correct_dbc_files(const std::vector<fs::path>& outings,
                                const std::vector<DbcChoice>& files) {
  for (const auto& input : outings) {
    const auto outing = open(input);
    outing->layout().correct_dbc_files(files);
    saver_.wait();
    if (const auto why = outing->layout().why_unsaved(); !why.empty()) fail("{}", why);
  }
}

}  // namespace pitlink::pit
