#include "pit/ui/data/data_desk.h"

#include "common/sys/log.h"
#include "pit/file_jobs.h"

namespace pitlink::pit {

DataDesk::DataDesk(const Options& options)
    : file_(options.layout_file.empty() ? usual_layout_file() : options.layout_file) {
  try {
    setup_ = load_setup(options, true);
  } catch (const std::runtime_error& error) {
    if (!options.layout_file.empty()) throw;
    std::error_code ignored;
    fs::rename(file_, fs::path(file_) += ".unread", ignored);
    log_warning("{}; it is now {}.unread", error.what(), file_.string());
    setup_ = load_setup(options, false);
  }
}

std::vector<std::string> DataDesk::problems() const {
  auto problems = setup_.catalogue->problems();
  if (!save_problem_.empty()) problems.insert(problems.begin(), save_problem_);
  return problems;
}

void DataDesk::change(const std::function<void(Layout&)>& edit) {
  const auto before = setup_.layout;
  edit(setup_.layout);
  if (setup_.layout == before) return;
  if (setup_.layout.dbc_files != before.dbc_files) reload_files();
  ++version_;
  try {
    save_problem_.clear();
    write_layout(file_, setup_.layout);
  } catch (const std::runtime_error& error) {
    log_warning("{}", save_problem_ = error.what());
  }
}

void DataDesk::reload_files() {
  setup_.catalogue = std::make_shared<Catalogue>(setup_.layout.dbc_files);
  ++version_;
}

}  // namespace pitlink::pit
