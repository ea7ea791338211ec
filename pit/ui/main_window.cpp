#include "pit/ui/main_window.h"

#include <QApplication>
#include <QBoxLayout>
#include <QCloseEvent>
#include <QDialog>
#include <QPushButton>
#include <QStackedWidget>
#include <QTimer>

#include "pit/ui/connect_dialog.h"
#include "pit/ui/export_dialog.h"
#include "pit/ui/link_graph.h"
#include "pit/ui/live_page.h"
#include "pit/ui/notice_board.h"
#include "pit/ui/picture_view.h"
#include "pit/ui/review_page.h"
#include "pit/ui/room/data_window.h"
#include "pit/ui/room/dialogs.h"
#include "pit/ui/room/view_menu.h"
#include "pit/ui/share_dialog.h"
#include "pit/ui/speak_panel.h"
#include "pit/ui/style.h"
#include "pit/ui/top_bar.h"

namespace pitlink::pit {

MainWindow::MainWindow(const Options& options)
    : stats_(options.stats),
      controller_(options, outputs()),
      top_(new TopBar({.show_page = [this](bool review) { show_page(review); },
                       .choose_car = [this] { choose_car(controller_.state().car); },
                       .take_over = [this] { controller_.take_over(); },
                       .share = [this] { share(); },
                       .toggle_full_screen = [this] { toggle_full_screen(); }})),
      pages_(new QStackedWidget),
      live_(new LivePage(controller_, [this] { exchange_cars(); })),
      review_(new ReviewPage(options.input.empty() ? options.record : options.input,
                             controller_.library(),
                             {.fetch = std::bind_front(&Controller::fetch, &controller_),
                              .remove = std::bind_front(&Controller::remove, &controller_)})),
      bottom_row_(new QWidget),
      start_(make_button(
          "Start", "Start or stop the picture (F5). The radio and the car's recording stay on.",
          "big")),
      radio_(new SpeakPanel(controller_)),
      graph_(new LinkGraph),
      second_window_(std::make_unique<DataWindow>(controller_)) {
  if (options.web) page_.emplace(controller_, *options.web);
  lay_out();
  shared_pages_.set({live_, review_});
  live_->set_overlay(controller_.window_preferences().overlay);
  radio_->hold(SpeakPanel::Hand::kCommandLine, options.speak);
  const bool review_only = options.job == Options::Job::kReview;
  if (!review_only && (!controller_.state().chosen || controller_.unpaired_car()))
    QTimer::singleShot(0, this, [this] { choose_car(controller_.unpaired_car()); });
  show_page(review_only);

  qApp->installEventFilter(this);
  auto* timer = new QTimer(this);
  connect(timer, &QTimer::timeout, [this] { refresh(); });
  timer->start(50ms);
}

MainWindow::~MainWindow() {
  qApp->removeEventFilter(this);
  remember_window();
  // A half-typed number is sent when its field is hidden.
  hide();
  stats_.write(controller_, page_);
  // The widgets hold on to the controller, and so must go before it.
  shared_pages_.set({});
  // The dialogs hold on to the panels, in turn.
  for (const auto* window : std::array<QWidget*, 2>{this, second_window_.get()})
    qDeleteAll(window->findChildren<QDialog*>(QString(), Qt::FindDirectChildrenOnly));
  second_window_.reset();
  while (auto* child = findChild<QWidget*>(QString(), Qt::FindDirectChildrenOnly)) delete child;
}

Controller::Outputs MainWindow::outputs() {
  const auto to_pages = [this](const auto& hand_over) {
    shared_pages_.with([&](const Pages& pages) {
      if (pages.live != nullptr) hand_over(pages);
    });
  };
  return {.show =
              [=](const LivePicture& live, bool chosen_car) {
                to_pages([&](const Pages& pages) { pages.live->show_picture(live, chosen_car); });
              },
          .show_replay =
              [=](const Picture& picture) {
                to_pages([&](const Pages& pages) { pages.live->show_replayed(picture); });
              },
          .mix_into_speaker =
              [=](Block& block) {
                to_pages([&](const Pages& pages) { pages.review->mix_into(block); });
              }};
}

bool MainWindow::reached_car() const {
  const auto car = controller_.state().chosen;
  return car && car->line.reached;
}

void MainWindow::lay_out() {
  setWindowTitle("Pitlink");
  if (!restoreGeometry(QByteArray::fromHex(controller_.window_preferences().geometry.c_str())))
    fit_to_screen(*this, {1280, 720});
  pages_->addWidget(live_);
  pages_->addWidget(review_);
  start_->setFixedSize(190, 104);
  connect(start_, &QPushButton::clicked, [this] { controller_.press_start(); });
  auto* row = new QHBoxLayout(bottom_row_);
  row->setContentsMargins(0, 0, 0, 0);
  row->setSpacing(12);
  row->addWidget(start_);
  row->addWidget(radio_);
  row->addWidget(graph_, 1);
  bottom_row_->setFixedHeight(104);
  auto* column = new QVBoxLayout(this);
  // Whatever the panels come to need, the window keeps the size that it was given.
  column->setSizeConstraint(QLayout::SetNoConstraint);
  setMinimumSize(QSize(800, 460).boundedTo(size()));
  column->setContentsMargins(10, 8, 10, 10);
  column->setSpacing(8);
  column->addWidget(top_);
  column->addWidget(pages_, 1);
  column->addWidget(bottom_row_);
  // Last, so that it lies on top.
  notices_ = new NoticeBoard(this);
  view_menu_ = new ViewMenu(this, {.live = live_->panels(),
                                   .review = review_->panels(),
                                   .second = *second_window_,
                                   .reviewing = [this] { return reviewing(); }});
  top_->set_view_menu(view_menu_);
}

void MainWindow::share() {
  try {
    if (!page_)
      page_.emplace(controller_, controller_.options().web.value_or(Address{"", kPagePort}));
  } catch (const std::runtime_error& error) {
    return warn(this, "The page cannot be shared", qt(sentence(error.what())));
  }
  if (!show_share_dialog(this, *page_)) page_.reset();
}

void MainWindow::exchange_cars() {
  if (!controller_.state().other) return;
  radio_->hold(SpeakPanel::Hand::kCommandLine, false);
  radio_->let_go();
  speak_key_spent_ = true;
  controller_.exchange_cars();
  live_->forget_picture();
}

void MainWindow::choose_car(const std::optional<Address>& suggested) {
  const auto car =
      ask_for_car(this, controller_.options(), suggested, controller_.state().chosen.has_value());
  if (!car) return;
  controller_.choose_car(*car);
  live_->forget_picture();
  show_page(false);
}

void MainWindow::changeEvent(QEvent* event) {
  if (event->type() == QEvent::ActivationChange && !isActiveWindow()) radio_->let_go();
  if (event->type() == QEvent::WindowStateChange) {
    live_->panels().set_full_screen(isFullScreen());
    review_->panels().set_full_screen(isFullScreen());
  }
}

void MainWindow::closeEvent(QCloseEvent* event) {
  QStringList losses;
  for (const auto& file : exports_under_way(*this))
    losses.append("The export to " + file + " is not finished, and would be thrown away.");
  const auto state = controller_.state();
  for (const auto* car : {state.chosen_or_null(), state.other_or_null()}) {
    if (const auto copy = car != nullptr ? unfinished_copy(*car) : ""; !copy.empty())
      losses.append(qt(copy));
  }
  event->setAccepted(losses.isEmpty() || confirm(this, "Close Pitlink?", losses.join("\n\n")));
  // Qt would close each export's dialog in turn, which would ask again.
  if (event->isAccepted()) QApplication::exit();
}

bool MainWindow::reviewing() const { return pages_->currentWidget() == review_; }
void MainWindow::toggle_full_screen() { setWindowState(windowState() ^ Qt::WindowFullScreen); }

void MainWindow::show_page(bool review) {
  live_->return_to_live();
  pages_->setCurrentWidget(review ? static_cast<QWidget*>(review_) : live_);
  top_->show_page(review);
  bottom_row_->setVisible(controller_.state().chosen || !review);
  refresh();
}

void MainWindow::refresh() {
  const auto state = controller_.state();
  const bool stops = state.settings.running && !state.takes_one_picture();
  start_->setText(state.takes_one_picture() ? "Take\npicture" : stops ? "Stop" : "Start");
  set_tone(*start_, stops ? Tone::kPlain : Tone::kGood);
  top_->show_state(state.chosen_or_null());
  live_->show_state(state);
  second_window_->show_state(state);
  if (reviewing()) review_->refresh();
  notices_->show_notices(notices_for({.chosen = state.chosen_or_null(),
                                      .other = state.other_or_null(),
                                      .health_on_show = live_->shows_every_caution(),
                                      .past_on_show = reviewing() || live_->replaying()}),
                         reviewing() ? review_->notice_place() : live_->notice_place());
  if (state.chosen) {
    radio_->show_state(*state.chosen, state.talker);
    graph_->add(*state.chosen);
  }
  if (now() - second_at_ < 1s) return;
  second_at_ = std::max(second_at_ + 1s, now() - 1s);
  stats_.write(controller_, page_, live_->display_delay());
  remember_window();
  if (reviewing()) review_->list().show_copy(state.chosen.value_or(PitState{}));
}

void MainWindow::remember_window() {
  view_menu_->save();
  const auto before = controller_.window_preferences();
  const bool has_place = windowHandle() != nullptr && !isFullScreen();
  const WindowPreferences window{
      .overlay = live_->overlay(),
      .geometry = has_place ? saveGeometry().toHex().toStdString() : before.geometry};
  if (window != before) controller_.remember_window(window);
}

}  // namespace pitlink::pit
