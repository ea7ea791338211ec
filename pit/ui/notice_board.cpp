#include "pit/ui/notice_board.h"

#include <QLabel>

#include "pit/ui/style.h"

namespace pitlink::pit {

NoticeBoard::NoticeBoard(QWidget* window) : QWidget(window) {
  setAttribute(Qt::WA_TransparentForMouseEvents);
  setAccessibleName("Notices");
  hide();
}

void NoticeBoard::show_notices(const Notices& notices, const QWidget& picture) {
  constexpr int kInset = 12;
  constexpr int kLineGap = 2;
  auto all = notices.alarms;
  all.insert(all.end(), notices.faults.begin(), notices.faults.end());
  while (lines_.size() < all.size()) {
    lines_.push_back(make_label("notice"));
    lines_.back()->setParent(this);
  }
  QSize size(0, 0);
  for (std::size_t index = 0; index < lines_.size(); ++index) {
    auto& line = *lines_[index];
    line.setVisible(index < all.size());
    if (index >= all.size()) continue;
    const bool urgent = index < notices.alarms.size() && all[index].tone == Tone::kBad;
    set_tone(line, all[index].tone);
    set_role(line, urgent ? "alarm" : "notice");
    const auto metrics = line.fontMetrics();
    const auto text =
        metrics.elidedText(qt(all[index].text), Qt::ElideMiddle, picture.width() - 4 * kInset);
    line.setText(text);
    line.setAlignment(Qt::AlignCenter);
    line.setGeometry(0, size.height(), metrics.horizontalAdvance(text) + 2 * kInset,
                     metrics.height() + (urgent ? 12 : 6));
    size = {std::max(size.width(), line.width()), size.height() + line.height() + kLineGap};
  }
  const QPoint corner(kInset, picture.height() - kInset - size.height());
  setGeometry({picture.mapTo(parentWidget(), corner), size});
  setVisible(!all.empty());
  describe(*this, [&] {
    QStringList texts;
    for (const auto& notice : all) texts.append(qt(notice.text));
    return texts.join('\n');
  });
}

}  // namespace pitlink::pit
