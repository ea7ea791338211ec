#include "pit/ui/data/overlay.h"

#include <libyuv/convert.h>
#include <libyuv/convert_argb.h>

#include <QGuiApplication>
#include <QImage>
#include <QStyle>

#include "common/sys/log.h"
#include "pit/ui/data/overlay_gauges.h"
#include "pit/ui/data/track_painter.h"
#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

// Everything is laid out for a picture this high, and scaled.
constexpr int kDrawnHeight = 720;
constexpr int kEdge = 20;
constexpr std::size_t kMostMeters = 12;
constexpr int kMetersInColumn = 6;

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
  void paint(QPainter& painter, const QRect& area, const Dashboard& board) {
    const auto plate = [&](QSize size, Qt::Alignment corner) {
      const auto box = QStyle::alignedRect(Qt::LeftToRight, corner, size, area);
      painter.fillRect(box, plate_colour());
      return box.adjusted(14, 6, -14, -6);
    };
    const auto write = [&](const QRect& box, Qt::Alignment side, int pixels,
                           const std::string& text) {
      painter.setFont(font_of(pixels));
      painter.setPen(Qt::white);
      painter.drawText(box, static_cast<int>(side),
                       painter.fontMetrics().elidedText(qt(text), Qt::ElideMiddle, box.width()));
    };
    if (!board.track.path.empty()) {
      const auto map = plate({250, 180}, Qt::AlignRight | Qt::AlignTop);
      paint_track(painter, board.track, fit_track(board.track, map.adjusted(4, 12, -4, -12)), 4,
                  QColor(Qt::white));
      paint_dial(
          painter,
          QStyle::alignedRect(Qt::LeftToRight, Qt::AlignRight | Qt::AlignBottom, {200, 200}, area),
          board.speed, std::max(20 * std::ceil(range_of(board.speed).most / 20), 40.0));
    }
    if (board.laps.current) {
      const auto lap = plate({250, 96}, Qt::AlignLeft | Qt::AlignTop);
      write(lap, Qt::AlignLeft | Qt::AlignTop, 22, "LAP " + std::to_string(board.laps.number));
      if (board.laps.gap) write(lap, Qt::AlignRight | Qt::AlignTop, 22, gap_text(board.laps.gap));
      write(lap, Qt::AlignLeft | Qt::AlignBottom, 46, lap_text(board.laps.current));
    }
    const int count = static_cast<int>(std::min(board.gauges.size(), kMostMeters));
    const int rows = count > kMetersInColumn ? (count + 1) / 2 : count;
    for (int index = 0; index < count; ++index) {
      const QRect box(area.left() + index / rows * 204,
                      area.bottom() - (rows - index % rows) * 60 + 4, 200, 56);
      paint_meter(painter, box, board.gauges[index], range_of(board.gauges[index]));
    }
  }

  /// Over all that was read, so that a scale stands still.
  const Spread& range_of(const Gauge& gauge) {
    const auto [entry, first_time] = ranges_.try_emplace(gauge.tile.channel);
    const auto& trace = telemetry_.trace(gauge.tile.channel);
    if (first_time) entry->second = trace.spread(0, trace.size());
    return entry->second;
  }

  std::string name_ = "pitlink-pit";
  std::array<char*, 2> arguments_{name_.data(), nullptr};
  int argument_count_ = 1;
  std::optional<QGuiApplication> application_;
  Telemetry telemetry_;
  std::map<std::string, Spread> ranges_;
  PicturePool pool_;
};

}  // namespace

std::string left_out_of_overlay(const Layout& layout) {
  if (layout.tiles.size() <= kMostMeters) return "";
  return fmt::format("the overlay has room for {} signals, and leaves out {}, from {} on",
                     kMostMeters, layout.tiles.size() - kMostMeters,
                     layout.tiles[kMostMeters].channel);
}

Decorate make_overlay(Telemetry telemetry) {
  if (const auto words = left_out_of_overlay(telemetry.setup().layout); !words.empty())
    log_warning("{} (--signal chooses others)", words);
  return std::bind_front(&Overlay::draw, std::make_shared<Overlay>(std::move(telemetry)));
}

}  // namespace pitlink::pit
