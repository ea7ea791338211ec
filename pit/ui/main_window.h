// The pit's window: draws the controller's state, and sends it commands.
#pragma once

#include <QWidget>

#include "pit/cli/stats_file.h"
#include "pit/control/controller.h"

class QPushButton;
class QStackedWidget;

namespace pitlink::pit {

class DataWindow;
class LinkGraph;
class LivePage;
class NoticeBoard;
class SpeakPanel;
class ReviewPage;
class TopBar;
class ViewMenu;

class MainWindow : public QWidget {
 public:
  explicit MainWindow(const Options& options);
  ~MainWindow() override;

  [[nodiscard]] bool reached_car() const;

 protected:
  bool eventFilter(QObject* target, QEvent* event) override;
  void changeEvent(QEvent* event) override;
  /// Asks first while an export or a copy is under way.
  void closeEvent(QCloseEvent* event) override;

 private:
  /// The controller's threads hand pictures and sound to these, while there are any.
  struct Pages {
    LivePage* live = nullptr;
    ReviewPage* review = nullptr;
  };

  [[nodiscard]] Controller::Outputs outputs();
  void lay_out();
  void share();
  void exchange_cars();
  void choose_car(const std::optional<Address>& suggested);
  bool on_speak_key(const QKeyEvent& key);
  bool on_key(const QKeyEvent& event);
  bool on_live_key(int key, bool shift);
  void show_page(bool review);
  void toggle_full_screen();
  void refresh();
  void remember_window();
  [[nodiscard]] bool reviewing() const;

  Guarded<Pages> shared_pages_;
  StatsFile stats_;
  Time second_at_ = now();
  Controller controller_;
  std::optional<WebServer> page_;

  TopBar* top_;
  QStackedWidget* pages_;
  LivePage* live_;
  ReviewPage* review_;
  QWidget* bottom_row_;
  QPushButton* start_;
  SpeakPanel* radio_;
  LinkGraph* graph_;
  NoticeBoard* notices_ = nullptr;
  std::unique_ptr<DataWindow> second_window_;
  ViewMenu* view_menu_ = nullptr;

  bool speak_key_spent_ = false;  ///< The cars were exchanged since Speak's key went down.
  unsigned long speak_key_up_at_ms_ = 0;
};

}  // namespace pitlink::pit
