// Finds the kernel's video devices.
#pragma once

#include "common/sys/file.h"

namespace pitlink {

/// Such as /dev/video* for "video", in the order of their numbers.
[[nodiscard]] std::vector<fs::path> device_nodes(std::string_view prefix);

}  // namespace pitlink
