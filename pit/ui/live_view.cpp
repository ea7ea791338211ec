#include "pit/ui/live_view.h"
#include "proto/note_change.h"

#include <QMouseEvent>
#include <QPainter>
#include <QRubberBand>

namespace pitlink::pit {
namespace {

// Less than this is a click that slipped.
constexpr int kSmallestDrag = 16;
constexpr Duration kInsetGrace = 500ms;

}  // namespace

LiveView::LiveView(std::function<void(Region)> on_region)
    : on_region_(std::move(on_region)),
      inset_(new PictureView),
      band_(new QRubberBand(QRubberBand::Rectangle, this)) {
  inset_->setParent(this);
  inset_->setMinimumSize(1, 1);
  inset_->setAttribute(Qt::WA_NoMousePropagation);
  inset_->hide();
}

void LiveView::show_live(const LivePicture& live) {
  (live.inset ? inset_ : this)->show_picture(live.picture);
}

void LiveView::show_state(const PitState& state) {
  const auto& settings = state.applied ? state.applied->settings : state.asked;
  const auto region = settings.running ? settings.enhance : Region{};
  if (note_change(region_, region)) update();

  const auto captured = state.inset.captured;
  inset_->setVisible(settings.running && settings.mode == Mode::kVideo && settings.inset != 0);
  const auto shape = inset_->picture() ? inset_->picture()->shape : Size{16, 9};
  QRect corner({}, QSize(shape.width, shape.height).scaled(size() * 0.3, Qt::KeepAspectRatio));
  corner.moveBottomRight(picture_area().bottomRight() - QPoint(10, 10));
  inset_->setGeometry(picture() ? corner : QRect());
  const bool fresh = captured && state.at - *captured < state.period() + kInsetGrace;
  inset_->set_caption({.headline = fresh ? "" : "NOT LIVE"});
}

void LiveView::paintEvent(QPaintEvent* event) {
  PictureView::paintEvent(event);
  QPainter painter(this);
  if (inset_->isVisible()) painter.fillRect(inset_->geometry().adjusted(-2, -2, 2, 2), Qt::white);
  if (region_.empty() || !picture()) return;
  const auto area = picture_area();
  const auto across = [&](int part) { return part * area.width() / Region::kWhole; };
  const auto down = [&](int part) { return part * area.height() / Region::kWhole; };
  painter.setPen(QPen(Qt::yellow, 2, Qt::DashLine));
  painter.drawRect(area.left() + across(region_.left), area.top() + down(region_.top),
                   across(region_.width), down(region_.height));
}

void LiveView::mousePressEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton || !picture()) return;
  anchor_ = event->pos();
  band_->setGeometry(QRect(anchor_, QSize()));
  band_->show();
}

void LiveView::mouseMoveEvent(QMouseEvent* event) {
  band_->setGeometry(QRect(anchor_, event->pos()).normalized() & picture_area());
}

void LiveView::mouseReleaseEvent(QMouseEvent* /*event*/) {
  const auto area = picture_area();
  const auto dragged = (band_->geometry() & area).translated(-area.topLeft());
  const bool dragging = band_->isVisible();
  band_->hide();
  if (!dragging || dragged.width() < kSmallestDrag || dragged.height() < kSmallestDrag) return;
  on_region_({dragged.left() * Region::kWhole / area.width(),
              dragged.top() * Region::kWhole / area.height(),
              dragged.width() * Region::kWhole / area.width(),
              dragged.height() * Region::kWhole / area.height()});
}

}  // namespace pitlink::pit
