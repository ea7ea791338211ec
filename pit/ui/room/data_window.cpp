#include "pit/ui/room/data_window.h"

#include <QBoxLayout>

#include "pit/ui/notice_board.h"

namespace pitlink::pit {

DataWindow::DataWindow(Controller& controller)
    : data_(controller), notice_strip_(NoticeBoard::make_strip()) {
  setWindowTitle("Pitlink data");
  setAttribute(Qt::WA_QuitOnClose, false);
  setAttribute(Qt::WA_ShowWithoutActivating);
  auto* column = new QVBoxLayout(this);
  column->setSizeConstraint(QLayout::SetNoConstraint);
  setMinimumSize(480, 320);
  column->addWidget(data_.add_to(panels_, true), 1);
  column->addWidget(notice_strip_);
  panels_.arrange({});
  notices_ = new NoticeBoard(this);
}

void DataWindow::show_state(const ControllerState& state) {
  if (!isVisible()) return;
  data_.show_state(state);
  const auto notices = notices_for({.chosen = state.chosen_or_null(),
                                    .other = state.other_or_null(),
                                    .past_on_show = state.replay_at.has_value()});
  notices_->show_notices({.alarms = notices.alarms}, {.strip = notice_strip_});
}

}  // namespace pitlink::pit
