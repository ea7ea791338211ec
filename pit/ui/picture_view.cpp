#include "pit/ui/picture_view.h"
#include "proto/note_change.h"

#include <libyuv/convert_argb.h>

#include <QPainter>
#include <QTimer>

namespace pitlink::pit {
namespace {

constexpr auto kToastTime = 3s;
constexpr int kMargin = 12;

/// Text on a plate, placed within `area` by `alignment`.
void paint_plate(QPainter& painter, QRect area, Qt::Alignment alignment, const QString& text,
                 const QColor& colour) {
  if (text.isEmpty()) return;
  const int flags = static_cast<int>(alignment) | Qt::TextWordWrap;
  const auto box = painter.boundingRect(
      area.adjusted(2 * kMargin, 2 * kMargin - 6, -2 * kMargin, -2 * kMargin + 6), flags, text);
  painter.fillRect(box.adjusted(-kMargin, -6, kMargin, 6), colour);
  painter.drawText(box, flags, text);
}

}  // namespace

PictureView::PictureView() {
  setAttribute(Qt::WA_OpaquePaintEvent);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  setMinimumSize(160, 90);
  setFocusPolicy(Qt::ClickFocus);
}

void PictureView::show_picture(const Picture& picture) {
  if (newest_.push({picture, now()})) {
    QMetaObject::invokeMethod(this, [this] { take_picture(); }, Qt::QueuedConnection);
  } else {
    ++overtaken_;
  }
}

void PictureView::take_picture() {
  auto next = newest_.try_pop();
  if (!next) return;
  std::tie(picture_, handed_at_) = std::move(*next);
  converted_ = false;
  update();
}

void PictureView::clear() {
  (void)newest_.try_pop();
  picture_.reset();
  update();
}

void PictureView::set_caption(const Caption& caption) {
  if (!note_change(caption_, caption)) return;
  describe(*this, [&] {
    return (QStringList{caption.headline, caption.tag} + caption.overlay).join('\n').trimmed();
  });
  update();
}

void PictureView::toast(const QString& text) {
  toast_ = text;
  toast_until_ = now() + kToastTime;
  update();
  QTimer::singleShot(kToastTime + 200ms, this, [this] { update(); });
}

QRect PictureView::picture_area() const {
  if (!picture_) return {};
  QRect area({}, QSize(picture_->shape.width, picture_->shape.height)
                     .scaled(size(), Qt::KeepAspectRatio)
                     .expandedTo({2, 2}));
  area.moveCenter(rect().center());
  return area;
}

void PictureView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  const auto area = picture_area();
  if (picture_) {
    convert(area.size() * devicePixelRatioF());
    painter.drawImage(area.topLeft(), image_);
  }
  for (const auto& border : QRegion(rect()) - area)
    painter.fillRect(border, colour_of(Tone::kPlain));
  paint_caption(painter);
  const auto handed_at = std::exchange(handed_at_, std::nullopt);
  if (handed_at)
    display_delay_ += (std::min<Duration>(now() - *handed_at, 1s) - display_delay_) / 16;
}

void PictureView::convert(QSize pixels) {
  if (!picture_ || (converted_ && image_.size() == pixels)) return;
  converted_ = true;
  if (image_.size() != pixels) image_ = QImage(pixels, QImage::Format_RGB32);
  image_.setDevicePixelRatio(devicePixelRatioF());
  // Scaling the three planes is less than half the work of scaling RGB.
  const auto shown = scaler_.scale(*picture_, {pixels.width(), pixels.height()});
  libyuv::I420ToARGB(shown.plane(0), shown.stride(0), shown.plane(1), shown.stride(1),
                     shown.plane(2), shown.stride(2), image_.bits(), image_.bytesPerLine(),
                     pixels.width(), pixels.height());
}

void PictureView::paint_caption(QPainter& painter) const {
  const QColor shade(0, 0, 0, 215);
  const auto below_tag = rect().adjusted(0, 44, 0, 0);
  painter.setPen(Qt::white);
  if (!caption_.headline.isEmpty()) {
    painter.fillRect(rect(), QColor(40, 40, 40, picture_ ? 130 : 0));
    const int high = std::clamp(width() / 22, 20, 64);
    const QRect band(0, height() / 2 - high, width(), high * 8 / 5);
    painter.fillRect(band, colour_of(caption_.tone));
    painter.setFont(font_of(high));
    painter.drawText(band, Qt::AlignCenter, caption_.headline);
    painter.setFont(font_of(17, false));
    paint_plate(painter, {0, band.bottom(), width(), height() - band.bottom()},
                Qt::AlignHCenter | Qt::AlignTop, caption_.detail, shade);
  }
  painter.setFont(font_of(width() < 480 ? 14 : 20));
  paint_plate(painter, rect(), Qt::AlignRight | Qt::AlignTop, caption_.tag,
              colour_of(caption_.tag_tone));
  painter.setFont(font_of(16));
  if (now() < toast_until_)
    paint_plate(painter, below_tag, Qt::AlignHCenter | Qt::AlignTop, toast_, shade);
  QFont fixed("monospace");
  fixed.setStyleHint(QFont::TypeWriter);
  fixed.setPixelSize(14);
  painter.setFont(fixed);
  paint_plate(painter, caption_.tag.isEmpty() ? rect() : below_tag, Qt::AlignLeft | Qt::AlignTop,
              caption_.overlay.join('\n'), shade);
}

}  // namespace pitlink::pit
