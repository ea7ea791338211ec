// Saves the picture on show as a JPEG in the user's pictures folder.
#pragma once

#include <QString>
#include <optional>

#include "common/video/picture.h"

namespace pitlink::pit {

/// Returns what to tell the user, whether it worked or not.
[[nodiscard]] QString save_snapshot(const std::optional<Picture>& picture);

}  // namespace pitlink::pit
