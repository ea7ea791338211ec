// The pit's window: joins the pages and the buttons to the pit's core.
#pragma once

#include <QWidget>

#include "pit/garage.h"
#include "pit/stats_file.h"
#include "pit/ui/data/data_desk.h"
#include "pit/ui/memory.h"

class QPushButton;
class QStackedWidget;

namespace pitlink::pit {

class LinkGraph;
class LivePage;
class NoticeBoard;
class RadioDesk;
class ReviewPage;
class SidePanel;
class TopBar;

class MainWindow : public QWidget {
 public:
  explicit MainWindow(Options options);
  ~MainWindow() override;

  [[nodiscard]] bool reached_car() const { return pit() != nullptr && pit()->state().line.reached; }

 protected:
  bool eventFilter(QObject* target, QEvent* event) override;
  void changeEvent(QEvent* event) override;
  /// Asks first while an export or a copy is under way.
  void closeEvent(QCloseEvent* event) override;

 private:
  void lay_out();
  void follow(const Address& car, bool as_second);
  void exchange_cars();
  void choose_car(const std::optional<Address>& suggested);
  bool on_speak_key(const QKeyEvent& key);
  bool on_key(const QKeyEvent& event);
  bool on_live_key(int key);
  void hush();
  void press_start();
  void send_settings();
  void send_wishes();
  void mark();
  void fetch(const OutingCopy& outing);
  void show_page(bool review);
  void toggle_full_screen();
  void refresh();
  void save_memory();
  [[nodiscard]] bool takes_one_picture() const;
  [[nodiscard]] bool reviewing() const;
  [[nodiscard]] Pit* pit() const { return garage_ ? garage_->chosen() : nullptr; }

  Options options_;
  Memory memory_ = recall();
  DataDesk data_{options_};
  int data_version_ = 0;
  bool running_;
  int shot_ = 0;
  StatsFile stats_;
  Time second_at_ = now();

  TopBar* top_;
  QStackedWidget* pages_;
  SidePanel* side_;
  LivePage* live_;
  ReviewPage* review_;
  QWidget* desk_;
  QPushButton* start_;
  RadioDesk* radio_;
  LinkGraph* graph_;
  NoticeBoard* notices_ = nullptr;

  // It calls into the widgets from its threads, and so goes before them.
  std::optional<Garage> garage_;
  bool speak_key_spent_ = false;  ///< The cars were exchanged since Speak's key went down.
  unsigned long speak_key_up_at_ms_ = 0;
};

}  // namespace pitlink::pit
