// Shows the newest picture as large as it fits, with whatever must be said about it on top.
// Window thread only, but for `show_picture`.
#pragma once

#include <QImage>
#include <QWidget>

#include "common/sys/bounded_queue.h"
#include "common/video/scaler.h"
#include "pit/ui/style.h"

namespace pitlink::pit {

class PictureView : public QWidget {
 public:
  struct Caption {
    QString headline;  ///< Across the middle of a dimmed picture; empty while the picture is good.
    QString detail;
    Tone tone = Tone::kBad;
    QString tag;  ///< In a corner.
    Tone tag_tone = Tone::kAccent;
    QStringList overlay;

    bool operator==(const Caption&) const = default;
  };

  PictureView();

  /// Any thread. A picture that has not been painted yet is replaced.
  void show_picture(const Picture& picture);
  void clear();
  void set_caption(const Caption& caption);
  /// Says something for a few seconds.
  void toast(const QString& text);

  [[nodiscard]] const std::optional<Picture>& picture() const { return picture_; }
  /// From being handed a picture to having painted it, averaged.
  [[nodiscard]] Duration display_delay() const { return display_delay_; }
  [[nodiscard]] std::int64_t overtaken() const { return overtaken_; }

 protected:
  /// Empty while there is no picture.
  [[nodiscard]] QRect picture_area() const;
  void paintEvent(QPaintEvent* event) override;

 private:
  void take_picture();
  void convert(QSize pixels);
  void paint_caption(QPainter& painter) const;

  BoundedQueue<std::pair<Picture, Time>> newest_{1};
  std::atomic<std::int64_t> overtaken_ = 0;
  std::optional<Picture> picture_;
  std::optional<Time> handed_at_;
  bool converted_ = false;
  Scaler scaler_;
  QImage image_;
  Duration display_delay_{};
  Caption caption_;
  QString toast_;
  Time toast_until_;
};

}  // namespace pitlink::pit
