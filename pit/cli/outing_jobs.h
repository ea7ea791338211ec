// `pitlink-pit pack` and `layout`, on the main thread. Both return the exit status.
#pragma once

#include "pit/control/options.h"

namespace pitlink::pit {

[[nodiscard]] int run_pack(const Options& options);
[[nodiscard]] int run_layout(const Options& options);

}  // namespace pitlink::pit
