// Says what needs the engineer: over a corner of the picture on show, and without one in a strip of
// its own, since it must not cover data.
#pragma once

#include <QWidget>

#include "pit/words/notices.h"

class QLabel;

namespace pitlink::pit {

class NoticeBoard : public QWidget {
 public:
  struct Place {
    const QWidget* picture = nullptr;
    QWidget* strip = nullptr;  ///< From `make_strip`.
  };

  explicit NoticeBoard(QWidget* window);

  /// For a page's layout. It has no height until notices need it.
  [[nodiscard]] static QWidget* make_strip();
  /// It hides while there is nothing to say.
  void show_notices(const Notices& notices, Place place);

 private:
  std::vector<QLabel*> lines_;
};

}  // namespace pitlink::pit
