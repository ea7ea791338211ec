// Draws the curves of one large plot, with their grid and scales.
#pragma once

#include <QPainter>

#include "pit/outings/analysis/workbench.h"

namespace pitlink::pit {

/// How many figures fit along an axis of so many pixels.
constexpr int tick_count(int pixels) { return pixels / 80; }

/// Channels with one unit share a scale; the first unit's stands on the left and the second's on
/// the right. With no channels, it draws the time lost to the compared lap. There must be data.
void paint_curves(QPainter& painter, const QRect& area, const Workbench& bench,
                  const std::vector<std::string>& channels);

}  // namespace pitlink::pit
