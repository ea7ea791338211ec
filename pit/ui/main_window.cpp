#include "pit/ui/main_window.h"

#include <QApplication>
#include <QBoxLayout>
#include <QCloseEvent>
#include <QPushButton>
#include <QStackedWidget>
#include <QTimer>

#include "pit/review/clock_text.h"
#include "pit/ui/camera_panel.h"
#include "pit/ui/connect_dialog.h"
#include "pit/ui/export_dialog.h"
#include "pit/ui/link_graph.h"
#include "pit/ui/live_page.h"
#include "pit/ui/notice_board.h"
#include "pit/ui/picture_view.h"
#include "pit/ui/radio_desk.h"
#include "pit/ui/radio_panel.h"
#include "pit/ui/review_page.h"
#include "pit/ui/side_panel.h"
#include "pit/ui/style.h"
#include "pit/ui/top_bar.h"

namespace pitlink::pit {
namespace {

Memory with_options(Memory memory, const Options& options) {
  memory.settings = options.laid_over(memory.settings);
  memory.devices = options.laid_over(memory.devices);
  memory.volume_percent = options.volume_percent.value_or(memory.volume_percent);
  return memory;
}

}  // namespace

MainWindow::MainWindow(Options options)
    : options_(std::move(options)),
      running_(options_.start),
      stats_(options_.stats),
      top_(new TopBar({[this](bool review) { show_page(review); },
                       [this] { choose_car(memory_.car); }, [this] { pit()->take_over(); },
                       [this] { toggle_full_screen(); }})),
      pages_(new QStackedWidget),
      side_(new SidePanel(
          with_options(memory_, options_), [this] { send_settings(); },
          [this](const Command& command) {
            if (pit()) pit()->send(command);
          })),
      live_(new LivePage(
          side_, data_, [this] { mark(); }, [this] { exchange_cars(); })),
      review_(new ReviewPage(options_.input.empty() ? options_.record : options_.input, data_,
                             [this](const OutingCopy& outing) { fetch(outing); })),
      desk_(new QWidget),
      start_(make_button(
          "Start", "Start or stop the picture (F5). The radio and the car's recording stay on.",
          "big")),
      radio_(new RadioDesk(options_.duplex || memory_.duplex,
                           {[this] { send_wishes(); }, [this] { on_live_key(Qt::Key_A); },
                            [this] { on_live_key(Qt::Key_C); }})),
      graph_(new LinkGraph) {
  lay_out();
  live_->set_overlay(memory_.overlay);
  radio_->hold(RadioDesk::Hand::kCommandLine, options_.speak);
  garage_.emplace(options_, side_->settings(),
                  Garage::Outputs{std::bind_front(&LivePage::show_picture, live_),
                                  std::bind_front(&ReviewPage::mix_into, review_)});
  const bool review_only = options_.job == Options::Job::kReview;
  const auto car = options_.car ? options_.car : memory_.car;
  const auto second_car =
      options_.car || options_.second_car ? options_.second_car : memory_.second_car;
  if (car && !review_only) follow(*car, false);
  if (second_car && pit() != nullptr) follow(*second_car, true);
  send_settings();
  if (!review_only && (pit() == nullptr || (second_car && garage_->other() == nullptr))) {
    QTimer::singleShot(
        0, this, [this, unpaired = pit() == nullptr ? car : second_car] { choose_car(unpaired); });
  }
  show_page(review_only);

  qApp->installEventFilter(this);
  auto* timer = new QTimer(this);
  connect(timer, &QTimer::timeout, [this] { refresh(); });
  timer->start(50ms);
}

MainWindow::~MainWindow() {
  qApp->removeEventFilter(this);
  save_memory();
  // A half-typed number is sent when its field is hidden, which needs the members.
  hide();
  if (pit()) stats_.write(*pit(), pit()->state());
}

void MainWindow::lay_out() {
  setWindowTitle("Pitlink");
  if (!restoreGeometry(memory_.geometry)) resize(1280, 720);
  pages_->addWidget(live_);
  pages_->addWidget(review_);
  start_->setFixedSize(190, 104);
  connect(start_, &QPushButton::clicked, [this] { press_start(); });
  auto* row = new QHBoxLayout(desk_);
  row->setContentsMargins(0, 0, 0, 0);
  row->setSpacing(12);
  row->addWidget(start_);
  row->addWidget(radio_);
  row->addWidget(graph_, 1);
  desk_->setFixedHeight(104);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(10, 8, 10, 10);
  column->setSpacing(8);
  column->addWidget(top_);
  column->addWidget(pages_, 1);
  column->addWidget(desk_);
  // Last, so that it lies on top.
  notices_ = new NoticeBoard(this);
}

void MainWindow::follow(const Address& car, bool as_second) {
  as_second ? garage_->follow_second(options_, car, data_.setup())
            : garage_->follow(options_, car, data_.setup());
  options_.take_over = false;
  live_->forget_picture();
}

void MainWindow::exchange_cars() {
  if (garage_->other() == nullptr) return;
  radio_->hold(RadioDesk::Hand::kCommandLine, false);
  radio_->let_go();
  speak_key_spent_ = true;
  garage_->exchange();
  live_->return_to_live();
  live_->forget_picture();
  save_memory();
}

void MainWindow::choose_car(const std::optional<Address>& suggested) {
  const auto car = ask_for_car(this, options_, suggested, pit() != nullptr);
  if (!car) return;
  // A code that was just typed outranks the key file of the command line.
  if (car->paired_anew) options_.key_file.clear();
  // A new code for one of two cars is no reason to leave the other.
  if (!car->code_typed || !garage_->renew(options_, car->address, data_.setup()))
    follow(car->address, car->as_second);
  send_settings();
  show_page(false);
}

void MainWindow::changeEvent(QEvent* event) {
  if (event->type() == QEvent::ActivationChange && !isActiveWindow()) radio_->let_go();
  if (event->type() == QEvent::WindowStateChange) {
    live_->set_bare(isFullScreen());
    review_->set_bare(isFullScreen());
  }
}

void MainWindow::closeEvent(QCloseEvent* event) {
  QStringList losses;
  for (const auto& file : exports_under_way(*this))
    losses.append("The export to " + file + " is not finished, and would be thrown away.");
  for (const auto* car : {pit(), garage_->other()}) {
    if (const auto copy = car != nullptr ? unfinished_copy(car->state()) : ""; !copy.empty())
      losses.append(qt(copy));
  }
  event->setAccepted(losses.isEmpty() || confirm(this, "Close Pitlink?", losses.join("\n\n")));
  // Qt would close each export's dialog in turn, which would ask again.
  if (event->isAccepted()) QApplication::exit();
}

bool MainWindow::takes_one_picture() const {
  return side_->settings().mode == Mode::kSnapshot && side_->settings().interval_s == 0;
}
bool MainWindow::reviewing() const { return pages_->currentWidget() == review_; }
void MainWindow::toggle_full_screen() { setWindowState(windowState() ^ Qt::WindowFullScreen); }

void MainWindow::press_start() {
  running_ = takes_one_picture() || !running_;
  if (takes_one_picture()) ++shot_;
  send_settings();
}

void MainWindow::send_settings() {
  send_wishes();
  start_->setText(takes_one_picture() ? "Take\npicture" : running_ ? "Stop" : "Start");
  set_tone(*start_, running_ && !takes_one_picture() ? Tone::kPlain : Tone::kGood);
  // A laptop whose battery dies never closes its window.
  save_memory();
}

void MainWindow::send_wishes() {
  if (!garage_) return;
  auto settings = side_->settings();
  settings.running = running_;
  settings.shot = shot_;
  garage_->set({settings,
                side_->radio().devices(),
                {radio_->speaking(), radio_->duplex(), side_->radio().volume_percent()}});
}

void MainWindow::mark() {
  const auto at = pit() ? pit()->mark() : std::nullopt;
  live_->toast(at ? qt("Marked at " + clock_text(*at)) : "There is no outing to mark");
}

void MainWindow::fetch(const OutingCopy& outing) {
  if (!pit()) return;
  pit()->fetch(outing.listed.number);
  if (outing.current) pit()->close_segment();
}

void MainWindow::show_page(bool review) {
  live_->return_to_live();
  pages_->setCurrentWidget(review ? static_cast<QWidget*>(review_) : live_);
  top_->show_page(review);
  desk_->setVisible(pit() || !review);
  refresh();
}

void MainWindow::refresh() {
  auto state = pit() ? std::optional(pit()->state()) : std::nullopt;
  top_->show_state(state ? &*state : nullptr);
  live_->show_state(state ? &*state : nullptr);
  const auto other =
      garage_->other() != nullptr ? std::optional(garage_->other()->state()) : std::nullopt;
  live_->show_other_car(other ? &*other : nullptr);
  if (reviewing()) review_->refresh();
  notices_->show_notices(notices_for({.chosen = state ? &*state : nullptr,
                                      .other = other ? &*other : nullptr,
                                      .health_on_show = side_->isVisible(),
                                      .past_on_show = reviewing() || live_->replaying()}),
                         reviewing() ? review_->view() : live_->shown_view());
  if (!state) return;
  radio_->show_state(*state);
  graph_->add(*state);
  if (std::exchange(data_version_, data_.version()) != data_.version())
    garage_->configure(data_.setup());
  live_->show_data(pit()->sensors(), *state);
  if (state->at - second_at_ < 1s) return;
  second_at_ = std::max(second_at_ + 1s, state->at - 1s);
  state->display_delay = live_->display_delay();
  stats_.write(*pit(), *state);
  if (reviewing()) review_->list().show_copy(state->line.car_name, state->copy);
}

void MainWindow::save_memory() {
  if (pit() != nullptr) {
    memory_.car = garage_->address(true);
    memory_.second_car = garage_->address(false);
  }
  memory_.settings = side_->settings();
  // A file or a device that the command line named was for this run alone.
  const auto devices = side_->radio().devices();
  if (devices.microphone != options_.radio.microphone)
    memory_.devices.microphone = devices.microphone;
  if (devices.speaker != options_.radio.speaker) memory_.devices.speaker = devices.speaker;
  memory_.volume_percent = side_->radio().volume_percent();
  memory_.duplex = radio_->duplex();
  memory_.overlay = live_->overlay();
  if (windowHandle() != nullptr && !isFullScreen()) memory_.geometry = saveGeometry();
  remember(memory_);
}

}  // namespace pitlink::pit
