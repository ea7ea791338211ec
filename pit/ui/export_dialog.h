// Asks where to export to, and shows the progress while the rest of the window stays live.
#pragma once

#include <QStringList>

#include "pit/outings/open/open_outing.h"

class QWidget;

namespace pitlink::pit {

/// Returns once a file has been chosen.
void export_with_dialog(QWidget* parent, std::shared_ptr<OpenOuting> outing,
                        const Timeline& timeline, TimeRange range);

/// The files that the exports begun from this window are still writing.
[[nodiscard]] QStringList exports_under_way(const QWidget& window);

}  // namespace pitlink::pit
