// Draws the track from above, north up, for the window and for exported video.
#pragma once

#include <QPainter>
#include <QTransform>

#include "common/telemetry/channels/dashboard.h"

namespace pitlink::pit {

[[nodiscard]] QColor colour_of(LinkQuality quality);
/// From metres to the pixels of `area`, so that the whole path fits.
[[nodiscard]] QTransform fit_track(const TrackView& track, const QRectF& area);
/// With an `ink`, in that colour alone; else coloured by the link's quality.
void paint_track(QPainter& painter, const TrackView& track, const QTransform& fit, double thickness,
                 const std::optional<QColor>& ink = std::nullopt);

}  // namespace pitlink::pit
