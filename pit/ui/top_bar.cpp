#include "pit/ui/top_bar.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QToolButton>

#include "pit/ui/style.h"
#include "pit/words/verdicts.h"
#include "pit/words/wording.h"

namespace pitlink::pit {

TopBar::TopBar(const Actions& actions)
    : badge_(make_label("badge")),
      name_(make_label("title")),
      take_over_(make_button("Take &over", "Take control of the car from the other pit")),
      live_(make_button("Live", "F1")),
      review_(make_button("Review", "F2")),
      view_(new QToolButton) {
  badge_->setAlignment(Qt::AlignCenter);
  badge_->setMinimumWidth(250);
  name_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  auto* car = make_button("&Car…", "Connect to another car, or enter a pairing code");
  auto* share = make_button("Share…", "Let the team watch on their own phones and laptops (W)");
  auto* full_screen = make_button("Full screen", "F11");
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(0, 0, 0, 0);
  row->addWidget(badge_);
  row->addWidget(take_over_);
  row->addSpacing(8);
  row->addWidget(name_, 1);
  for (auto* tab : {live_, review_}) {
    tab->setCheckable(true);
    tab->setMinimumWidth(72);
    row->addWidget(tab);
    connect(tab, &QPushButton::clicked,
            [show = actions.show_page, review = tab == review_] { show(review); });
  }
  row->addSpacing(16);
  row->addWidget(view_);
  row->addWidget(car);
  row->addWidget(share);
  row->addWidget(full_screen);
  connect(take_over_, &QPushButton::clicked, actions.take_over);
  connect(car, &QPushButton::clicked, actions.choose_car);
  connect(share, &QPushButton::clicked, actions.share);
  connect(full_screen, &QPushButton::clicked, actions.toggle_full_screen);
}

void TopBar::show_state(const PitState* state) {
  show_verdict(*badge_, state != nullptr ? link_verdict(*state) : Verdict{"NO CAR", Tone::kQuiet});
  const auto line = state != nullptr ? state->line : LineState{};
  name_->setText(qt(car_title(line.car_number, line.car_name)));
  take_over_->setVisible(line.phase == LineState::Phase::kBusy);
}

void TopBar::set_view_menu(QMenu* menu) {
  make_menu_button(*view_, "View", "Panels, pages, a second window, the dark theme and the keys",
                   menu);
}

void TopBar::show_page(bool review) {
  live_->setChecked(!review);
  review_->setChecked(review);
}

}  // namespace pitlink::pit
