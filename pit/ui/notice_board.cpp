#include "pit/ui/notice_board.h"

#include <QLabel>

#include "pit/ui/style.h"

namespace pitlink::pit {

NoticeBoard::NoticeBoard(QWidget* window) : QWidget(window) {
  setAttribute(Qt::WA_TransparentForMouseEvents);
  setAccessibleName("Notices");
  hide();
}

QWidget* NoticeBoard::make_strip() {
  auto* strip = new QWidget;
  strip->setFixedHeight(0);
  return strip;
}

void NoticeBoard::show_notices(const Notices& notices, Place place) {
  constexpr int kInset = 12;
  constexpr int kLineGap = 2;
  auto all = notices.alarms;
  all.insert(all.end(), notices.faults.begin(), notices.faults.end());
  while (lines_.size() < all.size()) {
    lines_.push_back(make_label("notice"));
    lines_.back()->setParent(this);
  }
  const bool over_picture = place.picture != nullptr && place.picture->isVisible();
  const int room = over_picture ? place.picture->width() - 2 * kInset : place.strip->width();
  QRect taken;
  QPoint next;
  for (std::size_t index = 0; index < lines_.size(); ++index) {
    auto& line = *lines_[index];
    line.setVisible(index < all.size());
    if (index >= all.size()) continue;
    const bool urgent = index < notices.alarms.size() && all[index].tone == Tone::kBad;
    set_tone(line, all[index].tone);
    set_role(line, urgent ? "alarm" : "notice");
    const auto metrics = line.fontMetrics();
    const auto text = metrics.elidedText(qt(all[index].text), Qt::ElideMiddle, room - 2 * kInset);
    line.setText(text);
    line.setAlignment(Qt::AlignCenter);
    line.resize(metrics.horizontalAdvance(text) + 2 * kInset, metrics.height() + (urgent ? 12 : 6));
    // In the strip they share rows, to take less from the data.
    if (index > 0 && (over_picture || next.x() + line.width() > room))
      next = {0, taken.height() + kLineGap};
    line.move(next);
    next.rx() += line.width() + kLineGap;
    taken |= line.geometry();
  }
  place.strip->setFixedHeight(over_picture ? 0 : taken.height());
  const auto corner =
      over_picture
          ? place.picture->mapTo(parentWidget(),
                                 {kInset, place.picture->height() - kInset - taken.height()})
          : place.strip->mapTo(parentWidget(), {});
  setGeometry({corner, taken.size()});
  setVisible(!all.empty());
  describe(*this, [&] {
    QStringList texts;
    for (const auto& notice : all) texts.append(qt(notice.text));
    return texts.join('\n');
  });
}

}  // namespace pitlink::pit
