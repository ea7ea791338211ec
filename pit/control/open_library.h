// What the command line means for layouts and stored runs. Any thread.
#pragma once

#include "pit/control/options.h"
#include "pit/outings/open/library.h"

namespace pitlink::pit {

[[nodiscard]] Library open_library(const Options& options);

/// Logs the problems of its files and limits, and throws on a wrong --math.
void check_layout(const EditableLayout& layout, const Options& options);

/// Throws when an expression of the command line's is wrong for the outing that review opens first.
void check_options_of_review(Library& library, const Options& options);

}  // namespace pitlink::pit
