// Release 0.1.0 named a car's folder "CON" or "AUX", which Windows refuses. Any thread.
#pragma once

#include "common/sys/file.h"

namespace pitlink::pit {

/// Moves what is in such folders below `root` to where the pit looks for it. Nothing is replaced,
/// and a failure is logged.
void migrate_car_folders(const fs::path& root);

}  // namespace pitlink::pit
