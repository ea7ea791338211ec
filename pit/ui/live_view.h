// The live picture, with a second camera in its corner and a region to drag. Window thread only,
// but for `show_live`.
#pragma once

#include "pit/control/pit_state.h"
#include "pit/ui/picture_view.h"

class QRubberBand;

namespace pitlink::pit {

class LiveView : public PictureView {
 public:
  /// `on_region` is told of each region that the engineer drags.
  explicit LiveView(std::function<void(Region)> on_region);

  void show_live(const LivePicture& live);
  void show_state(const PitState& state);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;

 private:
  std::function<void(Region)> on_region_;
  PictureView* inset_;
  QRubberBand* band_;
  QPoint anchor_;
  Region region_;
};

}  // namespace pitlink::pit
