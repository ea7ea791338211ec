#include "pit/outings/layouts/layout_handover.h"

#include <ranges>

#include "common/sys/log.h"
#include "pit/outings/layouts/kept_layout.h"
#include "pit/outings/layouts/layout_files.h"
#include "proto/greeting.h"

namespace pitlink::pit {
namespace {

/// The same for two layouts that differ only in what review draws.
std::string meaning_id(Layout layout) {
  layout.charts = {};
  const auto stored = KeptLayout{std::move(layout)}.stored();
  return stored ? to_hex(stored->id) : "unread";
}

bool insists(LayoutStore& layouts, const std::string& car) {
  const auto own = layouts.of(car);
  if (!own->is_chosen()) return false;
  // A script's --line or --math alone would leave the car without any DBC file.
  if (const auto& plan = layouts.plan(); plan.saved == LayoutStore::Saved::kIgnored)
    return !plan.file.empty() || !plan.given.dbc_files.empty();
  const auto note = taken_layout_note(car);
  std::error_code ignored;
  if (layouts.plan().saved != LayoutStore::Saved::kKept ||
      fs::file_size(note, ignored) != to_hex(0).size())
    return true;
  return read_file(note, to_hex(0).size()) != meaning_id(own->setup().layout);
}

}  // namespace

LayoutOffer layout_offer_for(LayoutStore& layouts, const std::string& car) {
  const auto setup = layouts.of(car)->setup();
  LayoutOffer offer{.car = car, .insists = insists(layouts, car)};
  if (!offer.insists && !setup.layout.has_meaning() && (!setup.tracks || setup.tracks->empty()))
    return offer;
  offer.layout = KeptLayout{setup.layout, setup.tracks}.stored();
  if (!offer.layout)
    log_warning(
        "the car keeps the layout that it has, as a DBC file of this pit's is unreadable or too "
        "large");
  return offer;
}

void change_charts(LayoutStore& layouts, Saver& saver, const std::string& car,
                   const Charts& charts) {
  const auto own = layouts.of(car);
  if (auto makeshift = own->setup().layout; makeshift.has_meaning() && !own->is_chosen()) {
    const auto note = taken_layout_note(car);
    saver.save(note, [note, makeshift = std::move(makeshift)] {
      replace_file(note, as_bytes(meaning_id(makeshift)));
    });
  }
  own->change([&](Layout& layout) { layout.charts = charts; });
}

void take_layout_from_car(LayoutStore& layouts, const std::string& car,
                          const StoredLayout& stored) {
  if (layouts.plan().saved != LayoutStore::Saved::kKept || insists(layouts, car)) return;
  try {
    layouts.settle_files(car);
    const auto own = layouts.of(car);
    auto taken = KeptLayout::of(stored, dbc_copies_folder() / "layout.json");
    for (const auto& [id, bytes] : stored.dbc_files)
      store_dbc_file(dbc_copies_folder(), *bytes, Writing::kByRename);
    const auto before = own->setup().layout;
    if (!before.has_meaning()) taken.layout.merge({.tiles = before.tiles});
    if (before.charts != Charts{}) taken.layout.charts = before.charts;
    replace_file(taken_layout_note(car), as_bytes(meaning_id(taken.layout)));
    for (const auto& track : std::views::reverse(*taken.tracks)) {
      if (track_with(layouts.tracks(), track.gates) == nullptr) layouts.save_track(track);
    }
    own->replace(taken.layout);
    log_info("took the layout of \"{}\" from the car", car);
  } catch (const std::runtime_error& error) {
    log_warning("the car's layout is not taken: {}", error.what());
  }
}

}  // namespace pitlink::pit
