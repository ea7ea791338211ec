// The live data in a window of its own, for a second monitor.
#pragma once

#include <QWidget>

#include "pit/ui/data/live_data.h"
#include "pit/ui/room/panels.h"
#include "pit/words/notices.h"

namespace pitlink::pit {

class NoticeBoard;

class DataWindow : public QWidget {
 public:
  explicit DataWindow(Controller& controller);

  void show_state(const ControllerState& state);

 private:
  LiveData data_;
  Panels panels_;
  QWidget* notice_strip_;
  NoticeBoard* notices_;
};

}  // namespace pitlink::pit
