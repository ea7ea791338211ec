// Asks where to export to, and shows the progress while the rest of the window stays live.
#pragma once

#include <QString>

#include "pit/review/export.h"

class QWidget;

namespace pitlink::pit {

/// Returns what to tell the user; empty when they chose no file.
[[nodiscard]] QString export_with_dialog(QWidget* parent, const Timeline& timeline,
                                         TimeRange range);

}  // namespace pitlink::pit
