// The gauges that are drawn on exported video, in white on dark plates.
#pragma once

#include <QPainter>

#include "common/telemetry/channels/dashboard.h"

namespace pitlink::pit {

inline QColor plate_colour() { return {0, 0, 0, 165}; }

/// A round dial from 0 to `top`.
void paint_dial(QPainter& painter, const QRect& box, const Gauge& gauge, double top);
/// A value over a bar that spans `range`, or else the bars of many channels.
void paint_meter(QPainter& painter, const QRect& box, const Gauge& gauge, const Spread& range);

}  // namespace pitlink::pit
