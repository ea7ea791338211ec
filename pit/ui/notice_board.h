// Lies over a corner of whichever picture is on show, and says what needs the engineer.
#pragma once

#include <QWidget>

#include "pit/words/notices.h"

class QLabel;

namespace pitlink::pit {

class NoticeBoard : public QWidget {
 public:
  explicit NoticeBoard(QWidget* window);

  /// It hides while there is nothing to say.
  void show_notices(const Notices& notices, const QWidget& picture);

 private:
  std::vector<QLabel*> lines_;
};

}  // namespace pitlink::pit
