#include "pit/outings/layouts/outing_layout.h"

#include "common/sys/error.h"
#include "common/sys/put_aside.h"
#include "pit/outings/layouts/layout_files.h"
#include "pit/outings/layouts/layout_handover.h"

namespace pitlink::pit {
namespace {

std::string dbc_titles(const Layout& layout) {
  std::vector<std::string> titles(layout.dbc_files.size());
  std::ranges::transform(layout.dbc_files, titles.begin(), &DbcChoice::short_title);
  return titles.empty() ? "no DBC file" : fmt::format("{}", fmt::join(titles, ", "));
}

std::vector<Remark> overrides_in(const Layout& given) {
  std::vector<Remark> remarks;
  if (!given.dbc_files.empty())
    remarks.push_back({"--dbc overrides the outing's own DBC files, with " + dbc_titles(given)});
  if (given.gates() != Gates{})
    remarks.push_back({fmt::format("{} overrides the outing's own lines",
                                   given.line ? "--line" : "--finish or --sector")});
  if (!given.math.empty())
    remarks.push_back(
        {"--math adds to the outing's own computed channels, and overrides any of the same name"});
  return remarks;
}

}  // namespace

OutingLayout::OutingLayout(fs::path input, std::string car, Layout given, LayoutStore& store,
                           Saver& saver)
    : input_(std::move(input)),
      car_(std::move(car)),
      store_(store),
      saver_(saver),
      is_folder_(fs::is_directory(input_)),
      keeps_its_own_(is_folder_ && store.plan().file.empty()),
      state_({.given = std::move(given)}) {
  refresh();
}

std::shared_ptr<CarLayout> OutingLayout::todays_layout(bool has_own) const {
  return has_own && store_.plan().saved != LayoutStore::Saved::kKept ? nullptr : store_.of(car_);
}

void OutingLayout::refresh() {
  const std::scoped_lock lock(refreshing_);
  const int as_of = version();
  auto state = state_.get();
  auto stamp = keeps_its_own_ ? OutingLayoutFiles::stamp(input_) : OutingLayoutFiles::Stamp();
  if (keeps_its_own_ && (!seen_ || seen_->first != stamp)) read_files(state);
  const auto todays = todays_layout(state.files.own.has_value());
  const std::pair seen(std::move(stamp), todays ? todays->version() : 0);
  if (seen == seen_) return;

  auto& own = state.files.own;
  if (keeps_its_own_ && !own && !state.files.has_had_one) {
    own = layout_to_pin(todays->setup());
    if (own) pin(*own);
  }
  state.base = own ? own->layout : todays->setup().layout;
  auto tracks = own ? own->tracks : todays->setup().tracks;
  if (state.given.gates() != Gates{}) tracks = nullptr;
  if (take_up(compose(state, todays.get()), tracks, {}, as_of, [&] { state_.set(state); }))
    seen_ = seen;
}

void OutingLayout::pin(const KeptLayout& layout) {
  const auto write = [folder = input_, stored = layout.stored(), failure = pin_failure_] {
    try {
      pin_layout(folder, *stored);
    } catch (const std::runtime_error& error) {
      failure->set(error.what());
    }
  };
  saver_.save(input_ / kPinnedLayoutName, write);
}

void OutingLayout::read_files(State& state) const {
  auto known = setup().layout.dbc_files;
  known.insert(known.end(), state.base.dbc_files.begin(), state.base.dbc_files.end());
  const bool review_is_unsaved = saver_.owes(review_file());
  const auto before = std::exchange(state.files, OutingLayoutFiles::read(input_, known));
  if (review_is_unsaved) state.files.review = before.review;
  // A pin that is not on the disk yet, or cannot be, holds all the same.
  if (!state.files.has_had_one) state.files.own = before.own;
}

Layout OutingLayout::compose(const State& state, const CarLayout* todays) const {
  auto layout = state.base;
  if (!keeps_its_own_) {
    // A script that exports a log names what its frames mean.
    const bool only_lines =
        store_.plan().saved == LayoutStore::Saved::kRead && store_.plan().file.empty();
    if (only_lines)
      layout = {.line = layout.line, .finish = layout.finish, .sectors = layout.sectors};
    return with_command_line(layout, state.given);
  }
  copy_parts(state.files.review.replaces, state.files.review.layout, layout);
  // The plots are the engineer's way of looking at any outing.
  if (const auto charts = todays != nullptr ? todays->setup().layout.charts : Charts{};
      charts != Charts{})
    layout.charts = charts;
  if (!state.given.dbc_files.empty()) layout.dbc_files.clear();
  layout.merge(state.given);
  return layout;
}

void OutingLayout::save(const Layout& before, const Layout& after) {
  const auto edited = differing_parts(before, after);
  if (keeps_its_own_ && edited.contains(LayoutPart::kDbc) &&
      !after.has_dbc_files_of(state_.get().base)) {
    for (const auto& file : after.dbc_files) {
      if (!file.content) (void)file.read();
    }
    if (!KeptLayout{after}.stored())
      fail("an outing keeps DBC files of up to {} MiB in all", kMaxStoredLayoutBytes >> 20);
  }
  state_.with([&](State& state) {
    copy_parts(edited, {}, state.given);
    if (!keeps_its_own_ || edited.empty()) return;
    auto& review = state.files.review;
    copy_parts(edited, after, review.layout);
    review.replaces.insert(edited.begin(), edited.end());
    // What has come back to the outing's own is no change any more.
    const auto differing = differing_parts(state.base, review.layout);
    std::erase_if(review.replaces, [&](LayoutPart part) { return !differing.contains(part); });
    save_review(state.files);
  });
  if (!keeps_its_own_ && !edited.empty())
    store_.of(car_)->change([&](Layout& layout) { copy_parts(edited, after, layout); });
  if (before.charts != after.charts) change_charts(store_, saver_, car_, after.charts);
}

void OutingLayout::save_review(OutingLayoutFiles& files) {
  KeptLayout changes{.replaces = files.review.replaces};
  copy_parts(changes.replaces, files.review.layout, changes.layout);
  files.review = changes;
  saver_.save(review_file(), [file = review_file(),
                              stored = changes.replaces.empty() ? nullptr : changes.stored()] {
    if (fs::exists(file) && !read_stored_layout(file)) put_aside(file, ".unread");
    if (stored) return store_layout(file, *stored, Writing::kByRename);
    if (fs::remove(file)) sync_folder(file.parent_path());
  });
}

void OutingLayout::correct_dbc_files(const std::vector<DbcChoice>& files) {
  change([&](Layout& layout) { layout.dbc_files = files; });
}

void OutingLayout::restore() {
  auto layout = state_.get().base;
  layout.charts = setup().layout.charts;
  if (keeps_its_own_) replace(layout);
}

bool OutingLayout::is_changed() const {
  return state_.with([](const State& state) { return !state.files.review.replaces.empty(); });
}

std::vector<Remark> OutingLayout::account() const {
  if (!is_folder_) return {};
  if (!keeps_its_own_) return {{"--layout overrides the outing's own layout"}};
  const auto state = state_.get();
  const auto& [own, has_had_one, review, damage] = state.files;
  auto remarks = damage;
  if (own && own->pinned.empty()) {
    remarks.push_back(
        {"the layout was recorded with the outing, and has " + dbc_titles(state.base)});
  } else if (const auto why = pin_failure_->get(); own && !has_had_one && !why.empty()) {
    remarks.push_back(
        {fmt::format("the layout was not recorded with the outing, but is the pit's of today, "
                     "with {}, and could not be pinned to it: {}",
                     dbc_titles(state.base), why),
         true});
  } else if (own) {
    remarks.push_back(
        {fmt::format(
             "the layout was not recorded with the outing, but pinned to it on {}, and has {}",
             own->pinned, dbc_titles(state.base)),
         true});
  } else if (state.base.has_meaning()) {
    remarks.push_back(
        {"the layout was not recorded with the outing, but is the pit's of today", true});
  }
  if (!review.replaces.empty()) {
    const auto now_with = review.replaces.contains(LayoutPart::kDbc)
                              ? "; it now has " + dbc_titles(review.layout)
                              : "";
    remarks.push_back(
        {fmt::format("its {} have been changed since{}", parts_text(review.replaces), now_with)});
  }
  if (own) std::ranges::move(overrides_in(state.given), std::back_inserter(remarks));
  if (const auto why = why_unsaved(); !why.empty())
    remarks.push_back({"a change is not saved yet: " + why, true});
  return remarks;
}

std::map<std::string, std::string> OutingLayout::added_files() const {
  std::map<std::string, std::string> files;
  const auto add = [&](const char* name, const KeptLayout& kept) {
    const auto stored = kept.stored();
    files[name] = stored->text;
    for (const auto& [id, bytes] : stored->dbc_files) files[dbc_file_name(id)] = *bytes;
  };
  const auto kept = state_.get().files;
  if (kept.own && !kept.own->pinned.empty()) add(kPinnedLayoutName, *kept.own);
  if (!kept.review.replaces.empty()) add(kReviewLayoutName, kept.review);
  return files;
}

std::string OutingLayout::why_unsaved() const {
  return keeps_its_own_ ? saver_.problem(review_file()) : store_.of(car_)->why_unsaved();
}

}  // namespace pitlink::pit
