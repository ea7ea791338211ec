#include "pit/ui/side_panel.h"

#include <QBoxLayout>
#include <QEvent>
#include <QLabel>
#include <QShortcut>
#include <QTabBar>
#include <QTabWidget>

#include "pit/ui/camera_panel.h"
#include "pit/ui/coverage_panel.h"
#include "pit/ui/health_panel.h"
#include "pit/ui/picture_panel.h"
#include "pit/ui/radio_panel.h"
#include "pit/ui/style.h"
#include "pit/words/verdicts.h"

namespace pitlink::pit {

SidePanel::SidePanel(Controller& controller)
    : controller_(controller),
      tabs_(new QTabWidget),
      picture_(new PicturePanel(controller)),
      radio_(new RadioPanel(controller)),
      camera_(new CameraPanel(controller)),
      applied_(make_label("small")),
      health_(new HealthPanel),
      coverage_(new CoveragePanel) {
  tabs_->setFocusPolicy(Qt::NoFocus);
  tabs_->addTab(picture_, "Picture");
  tabs_->addTab(radio_, "Radio");
  tabs_->addTab(camera_, "Camera");
  for (int index = 0; index < tabs_->count(); ++index) {
    auto* shortcut = new QShortcut(QKeySequence(QString("Alt+%1").arg(index + 1)), this);
    connect(shortcut, &QShortcut::activated, [this, index] { tabs_->setCurrentIndex(index); });
    tabs_->setTabToolTip(index, shortcut->key().toString());
  }
  const auto fit = [this] { fit_tabs(); };
  connect(tabs_, &QTabWidget::currentChanged, fit);
  QMetaObject::invokeMethod(this, fit, Qt::QueuedConnection);
  applied_->setWordWrap(true);
  auto* content = new QWidget;
  auto* column = new QVBoxLayout(content);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(3);
  column->addWidget(tabs_);
  column->addWidget(applied_);
  column->addWidget(health_);
  column->addWidget(coverage_);
  column->addStretch();
  setWidget(content);
  setWidgetResizable(true);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setFocusPolicy(Qt::NoFocus);
  setMinimumSize(290, 1);
  setObjectName("settings");
}

void SidePanel::fit_tabs() {
  // The tabs are as high as the one on show, not as the highest.
  auto* page = tabs_->currentWidget();
  tabs_->setFixedHeight(std::max(page->heightForWidth(page->width()), page->sizeHint().height()) +
                        tabs_->tabBar()->sizeHint().height() + 4);
  for (auto* field : tabs_->findChildren<QWidget*>()) {
    if (field->focusPolicy() == Qt::WheelFocus) field->setFocusPolicy(Qt::StrongFocus);
    if (field->inherits("QComboBox") || field->inherits("QAbstractSpinBox") ||
        field->inherits("QSlider"))
      field->installEventFilter(this);
  }
}

bool SidePanel::eventFilter(QObject* target, QEvent* event) {
  // The scroll area filters its own bars' events too, and those must get the wheel.
  if (event->type() != QEvent::Wheel || !tabs_->isAncestorOf(qobject_cast<QWidget*>(target)))
    return QScrollArea::eventFilter(target, event);
  event->ignore();
  return true;
}

bool SidePanel::shows_every_caution() const {
  return isVisible() && health_->shows_every_caution_in(*viewport());
}

void SidePanel::show_settings(const Settings& settings) {
  picture_->show_settings(settings);
  radio_->show_settings(settings);
  camera_->show_settings(settings);
}

void SidePanel::show_state(const PitState& state) {
  if (state.applied) picture_->offer(state.applied->camera_modes);
  show_verdict(*applied_, applied_verdict(state.applied));
  health_->show_state(state);
  camera_->show_state(state);
  coverage_->show_maps(controller_.coverage());
  fit_tabs();
}

}  // namespace pitlink::pit
