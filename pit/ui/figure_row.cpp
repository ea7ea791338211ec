#include "pit/ui/figure_row.h"

#include <fmt/format.h>

#include <QBoxLayout>
#include <QLabel>

#include "pit/ui/style.h"
#include "pit/words/verdicts.h"
#include "pit/words/wording.h"

namespace pitlink::pit {
namespace {

enum Figure : unsigned char { kAge, kRate, kBitrate, kSize };

}  // namespace

FigureRow::FigureRow(std::initializer_list<QWidget*> buttons) : buttons_(buttons) {
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(0, 0, 0, 0);
  row->setSpacing(6);
  const std::array<std::pair<const char*, int>, 4> names{
      {{"PICTURE AGE", 110}, {"FRAME RATE", 105}, {"BITRATE", 155}, {"SIZE", 150}}};
  for (std::size_t index = 0; index < names.size(); ++index) {
    auto* box = new QWidget;
    auto* column = new QVBoxLayout(box);
    column->setContentsMargins(0, 0, 0, 0);
    column->setSpacing(0);
    column->addWidget(make_label("heading", names.at(index).first));
    column->addWidget(figures_.at(index) = make_label("figure", "–"));
    // A figure that changes must not lay the window out again.
    figures_.at(index)->setFixedSize(names.at(index).second, 29);
    row->addWidget(box);
  }
  row->addStretch();
  for (auto* button : buttons_) row->addWidget(button);
  setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
}

void FigureRow::resizeEvent(QResizeEvent* /*event*/) {
  int room = width();
  for (const auto* button : buttons_) room -= button->sizeHint().width() + layout()->spacing();
  for (auto* figure : figures_) {
    room -= figure->width() + layout()->spacing();
    figure->parentWidget()->setVisible(room >= -layout()->spacing() || figure == figures_[kAge]);
  }
}

void FigureRow::show_state(const PitState& state, Duration display_delay) {
  const auto& pictures = state.pictures;
  const auto age = state.picture_age();
  const bool good = picture_verdict(state).text.empty();
  // While video flows, the age on arrival is the steady figure; it saws by a frame after that.
  const bool flowing = good && state.asked.mode == Mode::kVideo && state.period() < 200ms &&
                       state.at - pictures.decoded < 200ms;
  const auto shown_age =
      flowing ? pictures.decoded - pictures.captured.value_or(state.at) + display_delay
              : age.value_or(0us);
  show_verdict(*figures_[kAge],
               {age ? duration_text(shown_age) : "–", good                         ? Tone::kPlain
                                                      : state.asked.running && age ? Tone::kBad
                                                                                   : Tone::kQuiet});
  figures_[kRate]->setText(qt(
      fmt::format("{:.{}f} fps", pictures.fps, pictures.fps > 0 && pictures.fps < 9.95 ? 1 : 0)));
  figures_[kBitrate]->setText(qt(rate_text(pictures.bitrate)));
  figures_[kSize]->setText(pictures.size.empty() ? "–" : qt(to_string(pictures.size)));
}

}  // namespace pitlink::pit
