#include "pit/ui/data/overlay.h"

#include <libyuv/convert.h>
#include <libyuv/convert_argb.h>

#include <QGuiApplication>
#include <QImage>
#include <QStyle>

#include "pit/ui/data/track_painter.h"
#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

// Everything is laid out for a picture this high, and scaled.
constexpr int kDrawnHeight = 720;
constexpr int kEdge = 20;
constexpr std::size_t kMostRows = 12;

class Overlay {
 public:
  explicit Overlay(Telemetry telemetry) : telemetry_(std::move(telemetry)) {
    if (QCoreApplication::instance() != nullptr) return;
    qputenv("QT_QPA_PLATFORM", "offscreen");
    application_.emplace(argument_count_, arguments_.data());
  }

  Picture draw(const Picture& picture, Duration at) {
    const auto size = picture.size();
    QImage image(size.width, size.height, QImage::Format_RGB32);
    libyuv::I420ToARGB(picture.plane(0), picture.stride(0), picture.plane(1), picture.stride(1),
                       picture.plane(2), picture.stride(2), image.bits(), image.bytesPerLine(),
                       size.width, size.height);
    {
      QPainter painter(&image);
      const double scale =
          std::min(size.height, size.width * 3 / 4) / static_cast<double>(kDrawnHeight);
      painter.scale(scale, scale);
      paint(painter,
            QRect(0, 0, static_cast<int>(size.width / scale), static_cast<int>(size.height / scale))
                .adjusted(kEdge, kEdge, -kEdge, -kEdge),
            make_dashboard(telemetry_, at));
    }
    auto drawn = pool_.take(size);
    libyuv::ARGBToI420(image.bits(), image.bytesPerLine(), drawn.plane(0), drawn.stride(0),
                       drawn.plane(1), drawn.stride(1), drawn.plane(2), drawn.stride(2), size.width,
                       size.height);
    return drawn;
  }

 private:
  static void paint(QPainter& painter, const QRect& area, const Dashboard& board) {
    const auto plate = [&](QSize size, Qt::Alignment corner) {
      const auto box = QStyle::alignedRect(Qt::LeftToRight, corner, size, area);
      painter.fillRect(box, QColor(0, 0, 0, 165));
      return box.adjusted(14, 6, -14, -6);
    };
    const auto write = [&](const QRect& box, Qt::Alignment side, int pixels,
                           const std::string& text, bool stale = false) {
      painter.setFont(font_of(pixels));
      painter.setPen(stale ? Qt::gray : Qt::white);
      painter.drawText(box, static_cast<int>(side),
                       painter.fontMetrics().elidedText(qt(text), Qt::ElideMiddle, box.width()));
    };
    if (!board.track.path.empty()) {
      const auto map = plate({250, 180}, Qt::AlignRight | Qt::AlignTop);
      paint_track(painter, board.track, fit_track(board.track, map.adjusted(4, 12, -4, -12)), 4,
                  QColor(Qt::white));
      const auto speed = plate({270, 84}, Qt::AlignRight | Qt::AlignBottom);
      write(speed.adjusted(0, 0, -66, 0), Qt::AlignRight | Qt::AlignVCenter, 54, board.speed.text,
            board.speed.stale);
      write(speed.adjusted(0, 0, 0, -10), Qt::AlignRight | Qt::AlignBottom, 20, board.speed.unit);
    }
    if (board.laps.current) {
      const auto lap = plate({250, 96}, Qt::AlignLeft | Qt::AlignTop);
      write(lap, Qt::AlignLeft | Qt::AlignTop, 22, "LAP " + std::to_string(board.laps.number));
      if (board.laps.gap) write(lap, Qt::AlignRight | Qt::AlignTop, 22, gap_text(board.laps.gap));
      write(lap, Qt::AlignLeft | Qt::AlignBottom, 46, lap_text(board.laps.current));
    }
    const auto gauges = std::span(board.gauges).first(std::min(board.gauges.size(), kMostRows));
    if (gauges.empty()) return;
    auto row =
        plate({420, 12 + 30 * static_cast<int>(gauges.size())}, Qt::AlignLeft | Qt::AlignBottom);
    row.setHeight(30);
    for (const auto& gauge : gauges) {
      write(row.adjusted(0, 0, -175, 0), Qt::AlignVCenter, 18, gauge.tile.channel);
      write(row.adjusted(220, 0, 0, 0), Qt::AlignRight | Qt::AlignVCenter, 22,
            gauge.text + (gauge.unit.empty() ? "" : " " + gauge.unit), gauge.stale);
      row.translate(0, 30);
    }
  }

  std::string name_ = "pitlink-pit";
  std::array<char*, 2> arguments_{name_.data(), nullptr};
  int argument_count_ = 1;
  std::optional<QGuiApplication> application_;
  Telemetry telemetry_;
  PicturePool pool_;
};

}  // namespace

Decorate make_overlay(Telemetry telemetry) {
  return std::bind_front(&Overlay::draw, std::make_shared<Overlay>(std::move(telemetry)));
}

}  // namespace pitlink::pit
