#include "pit/outings/layouts/layout_files.h"

#include "common/outing/outing_files.h"
#include "common/outing/stored_layout.h"
#include "common/sys/error.h"
#include "common/sys/log.h"

namespace pitlink::pit {
namespace {

fs::path layouts_folder() { return usual_layout_file().parent_path() / "layouts"; }
fs::path first_car_file() { return layouts_folder() / "first-car.txt"; }

}  // namespace

fs::path layout_file_of(const std::string& car) {
  std::error_code ignored;
  if (car.empty() || !fs::exists(first_car_file(), ignored)) return usual_layout_file();
  try {
    const auto first = read_text(first_car_file(), 4096);
    if (first.substr(0, first.find_first_of("\r\n")) == car) return usual_layout_file();
  } catch (const std::runtime_error& error) {
    log_warning("{}", error.what());
  }
  return layouts_folder() / (folder_name_for(car) + ".json");
}

fs::path dbc_copies_folder() { return usual_layout_file().parent_path() / "dbc"; }

fs::path taken_layout_note(const std::string& car) {
  return layouts_folder() / (folder_name_for(car) + ".taken");
}

void claim_usual_layout(const std::string& car) {
  if (std::error_code ignored; car.empty() || fs::exists(first_car_file(), ignored)) return;
  try {
    replace_file(first_car_file(), as_bytes(car + "\n"));
  } catch (const std::runtime_error& error) {
    log_warning("all cars share one layout: {}", error.what());
  }
}

Layout with_lasting_files(Layout layout) {
  for (auto& dbc : layout.dbc_files) {
    if (!dbc.name.empty() && dbc.content)
      dbc.file = store_dbc_file(dbc_copies_folder(), dbc.content->bytes, Writing::kByRename);
  }
  return layout;
}

Layout with_command_line(Layout layout, Layout given) {
  // The first file to define an ID counts, so those of the command line go first. A file that has
  // since been given a bus keeps it.
  for (auto& choice : given.dbc_files) {
    const auto known = std::ranges::find(layout.dbc_files, choice.file, &DbcChoice::file);
    if (choice.bus.empty() && known != layout.dbc_files.end()) choice = *known;
  }
  const auto remembered = std::exchange(layout.dbc_files, given.dbc_files);
  layout.merge({.dbc_files = remembered});
  layout.merge(given);
  return layout;
}

void refuse_wrong_math(const DataSetup& setup, const Layout& given) {
  const auto& problems = setup.catalogue->math()->problems();
  for (const auto& definition : given.math) {
    if (const auto wrong = problems.find(definition.name); wrong != problems.end())
      fail("--math {}: {}", definition.name, wrong->second);
  }
}

}  // namespace pitlink::pit
