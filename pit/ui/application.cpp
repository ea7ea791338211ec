#include "pit/ui/application.h"

#include <QApplication>
#include <QIcon>
#include <QTimer>

#include "common/sys/error.h"
#include "common/sys/signals.h"
#include "pit/outings/footage/find_outings.h"
#include "pit/outings/footage/log_timeline.h"
#include "pit/outings/footage/pack_reader.h"
#include "pit/ui/main_window.h"
#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

void require_something_to_review(const fs::path& input) {
  if (is_in_pack(input)) {
    if (!is_pack(input) || list_pack(input).empty()) (void)unpacked(input);
  } else if (fs::is_regular_file(input)) {
    require_log(input);
  } else if (!list_outing_files(input).empty() || find_outings(input).empty()) {
    (void)read_timeline(input);
  }
}

}  // namespace

int run_window(const Options& options) {
  // An outing that cannot be opened is an error of the command, not something to find in a window.
  if (options.job == Options::Job::kReview && !options.input.empty())
    require_something_to_review(options.input);
  if (environment("DISPLAY").empty() && environment("WAYLAND_DISPLAY").empty() &&
      environment("QT_QPA_PLATFORM").empty()) {
    fail("there is no display to open a window on (--headless needs none)");
  }
  QApplication::setAttribute(Qt::AA_EnableHighDpiScaling);
  // Rounded up, a factor of 1.5 would leave a laptop's screen too small for the window.
  QApplication::setHighDpiScaleFactorRoundingPolicy(
      Qt::HighDpiScaleFactorRoundingPolicy::RoundPreferFloor);
  std::string name = "pitlink-pit";
  std::array<char*, 2> arguments{name.data(), nullptr};
  int count = 1;
  QApplication application(count, arguments.data());
  QApplication::setDesktopFileName("pitlink-pit");
  QApplication::setWindowIcon(QIcon::fromTheme("pitlink-pit"));
  QApplication::setStyle("Fusion");
  apply_style(false);

  MainWindow window(options);
  window.show();
  QTimer signal_watch;
  QObject::connect(&signal_watch, &QTimer::timeout, [] {
    if (wait_for_stop_signal(0us)) QApplication::exit();
  });
  signal_watch.start(100ms);
  if (options.run_for) {
    QTimer::singleShot(std::chrono::ceil<std::chrono::milliseconds>(*options.run_for),
                       Qt::PreciseTimer, [] { QApplication::exit(); });
  }
  QApplication::exec();
  if (options.run_for && options.job == Options::Job::kWindow && !window.reached_car())
    fail("did not reach the car");
  return 0;
}

}  // namespace pitlink::pit
