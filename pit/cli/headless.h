// The pit without a window. Each returns the exit status.
#pragma once

#include "pit/control/options.h"

namespace pitlink::pit {

[[nodiscard]] int run_headless(const Options& options);
[[nodiscard]] int run_fetch(Options options);
[[nodiscard]] int run_cars();

}  // namespace pitlink::pit
