#include "pit/control/layout_store.h"

#include "common/sys/log.h"

namespace pitlink::pit {

Layout chosen_layout(const Options& options, bool or_usual) {
  if (!options.layout_file.empty() && fs::exists(options.layout_file))
    return read_layout(options.layout_file);
  const bool usual = or_usual && options.layout_file.empty() && fs::exists(usual_layout_file());
  return usual ? read_layout(usual_layout_file()) : Layout{};
}

DataSetup load_setup(const Options& options, bool or_usual) {
  auto layout = chosen_layout(options, or_usual);
  // The first file to define an ID counts, so those of the command line go first.
  const auto remembered = std::exchange(layout.dbc_files, options.data.dbc_files);
  layout.merge({.dbc_files = remembered});
  layout.merge(options.data);
  DataSetup setup{layout, std::make_shared<Catalogue>(layout.dbc_files)};
  for (const auto& problem : setup.catalogue->problems()) log_warning("{}", problem);
  return setup;
}

LayoutStore::LayoutStore(const Options& options)
    : file_(options.layout_file.empty() ? usual_layout_file() : options.layout_file) {
  try {
    state_.set({load_setup(options, options.is_attended())});
  } catch (const std::runtime_error& error) {
    if (!options.layout_file.empty() || !options.is_attended()) throw;
    std::error_code ignored;
    fs::rename(file_, fs::path(file_) += ".unread", ignored);
    log_warning("{}; it is now {}.unread", error.what(), file_.string());
    state_.set({load_setup(options, false)});
  }
}

std::vector<std::string> LayoutStore::problems() const {
  return state_.with([](const State& state) {
    auto problems = state.setup.catalogue->problems();
    if (!state.save_problem.empty()) problems.insert(problems.begin(), state.save_problem);
    return problems;
  });
}

void LayoutStore::change(const std::function<void(Layout&)>& edit) {
  const std::scoped_lock lock(changing_);
  const auto before = setup();
  State state{before};
  auto& layout = state.setup.layout;
  edit(layout);
  if (layout == before.layout) return;
  if (layout.dbc_files != before.layout.dbc_files)
    state.setup.catalogue = std::make_shared<Catalogue>(layout.dbc_files);
  try {
    write_layout(file_, layout);
  } catch (const std::runtime_error& error) {
    state.save_problem = error.what();
    log_warning("{}", state.save_problem);
  }
  state_.set(std::move(state));
  ++version_;
}

void LayoutStore::reload_files() {
  const std::scoped_lock lock(changing_);
  auto state = state_.get();
  state.setup.catalogue = std::make_shared<Catalogue>(state.setup.layout.dbc_files);
  state_.set(std::move(state));
  ++version_;
}

}  // namespace pitlink::pit
