#include "pit/ui/coverage_panel.h"

#include "pit/ui/data/track_painter.h"
#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

constexpr int kMapsAcross = 2;
constexpr int kMapHeight = 104;
constexpr int kCaptionHeight = 18;

}  // namespace

void CoveragePanel::show_maps(std::vector<CoverageMap> maps) {
  maps_ = std::move(maps);
  std::erase_if(maps_, [](const CoverageMap& map) { return map.track.path.size() < 2; });
  setFixedHeight((static_cast<int>(maps_.size()) + kMapsAcross - 1) / kMapsAcross * kMapHeight);
  setVisible(!maps_.empty());
  setToolTip("Where each link is good (green), weak (amber) or gone (red)");
  update();
}

void CoveragePanel::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  const int across = width() / kMapsAcross;
  for (int index = 0; const auto& [address, track] : maps_) {
    const QRect cell(index % kMapsAcross * across, index / kMapsAcross * kMapHeight, across,
                     kMapHeight);
    ++index;
    paint_track(painter, track, fit_track(track, cell.adjusted(6, 4, -6, -kCaptionHeight)), 3);
    painter.setPen(colour_of(Tone::kQuiet));
    painter.setFont(font_of(12, false));
    painter.drawText(cell, Qt::AlignHCenter | Qt::AlignBottom,
                     painter.fontMetrics().elidedText(qt(address), Qt::ElideMiddle, across));
  }
}

}  // namespace pitlink::pit
