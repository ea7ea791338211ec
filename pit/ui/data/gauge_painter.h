// Draws one gauge: a number, a scrolling plot or a bar chart. Without smoothing, which is slow.
#pragma once

#include <QPainter>

#include "common/telemetry/channels/dashboard.h"

namespace pitlink::pit {

void paint_gauge(QPainter& painter, const QRect& tile, const Gauge& gauge);
/// Null when the point is on none.
[[nodiscard]] const Bar* bar_at(const Gauge& gauge, const QRect& tile, QPoint point);

/// As much of the label as fits.
[[nodiscard]] QString fitted(const Label& label, const QFontMetrics& metrics, int pixels);
/// From 0 at `low` to 1 at `high`, and no further.
[[nodiscard]] double share_between(double value, double low, double high);

/// A number loses digits and is never cut; "#" stands for one that has no room at all. Other text
/// is cut.
[[nodiscard]] QString rounded_to_fit(const std::string& text, const QFontMetrics& metrics,
                                     int pixels);

}  // namespace pitlink::pit
