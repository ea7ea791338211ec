#include "pit/control/open_library.h"

#include "common/sys/error.h"
#include "common/sys/log.h"
#include "pit/outings/footage/find_outings.h"
#include "pit/outings/layouts/layout_files.h"

namespace pitlink::pit {

Library open_library(const Options& options) {
  using enum LayoutStore::Saved;
  auto saved = options.is_on_files() ? kRead : kIgnored;
  if (options.is_attended()) saved = kKept;
  if (const auto& file = options.layout_file; !file.empty() && !fs::exists(file)) {
    // A pit that can change its layout makes the file.
    if (saved == kRead) fail("--layout: there is no {}", file.string());
    log_warning("there is no {} yet, so the layout starts empty", file.string());
  }
  // Beside a car, the command line says what that car sends today, and not what outings hold.
  if (!options.is_on_files()) return {{saved, options.layout_file, options.data}, {}};
  return {{saved, options.layout_file}, options.data};
}

void check_layout(const EditableLayout& layout, const Options& options) {
  const auto setup = layout.setup();
  refuse_wrong_math(setup, options.data);
  for (const auto& problem : layout.problems()) log_warning("{}", problem);
  if (setup.catalogue->math()->needs_laps() && !setup.layout.line &&
      (!setup.tracks || setup.tracks->empty()))
    log_warning("per_lap counts from the outing's start until there is a start line (--line)");
}

void check_options_of_review(Library& library, const Options& options) {
  if (options.data.math.empty()) return;
  const auto outings = find_outings(options.input.empty() ? options.record : options.input);
  if (!outings.empty())
    return refuse_wrong_math(library.open(outings.front().folder)->layout().setup(), options.data);
  CarLayout trial({}, options.data, library.saver());
  trial.start_with(library.layouts().of()->setup().layout, nullptr, {});
  refuse_wrong_math(trial.setup(), options.data);
}

}  // namespace pitlink::pit
