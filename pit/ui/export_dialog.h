// Asks where to export to, and shows the progress while the rest of the window stays live.
#pragma once

#include <QStringList>

#include "pit/outings/formats/export.h"

class QWidget;

namespace pitlink::pit {

/// Returns once a file has been chosen. With `data`, it also offers an overlay and data files.
void export_with_dialog(QWidget* parent, const Timeline& timeline, TimeRange range,
                        const std::optional<DataSetup>& data);

/// The files that the exports begun from this window are still writing.
[[nodiscard]] QStringList exports_under_way(const QWidget& window);

}  // namespace pitlink::pit
