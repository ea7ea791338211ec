#include "pit/ui/export_dialog.h"

#include <QDir>
#include <QEventLoop>
#include <QFileDialog>
#include <QProgressDialog>
#include <QStandardPaths>
#include <QTimer>
#include <atomic>
#include <thread>

#include "common/sys/worker.h"
#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

QString ask_for_file(QWidget* parent, const Timeline& timeline) {
  const auto videos = QStandardPaths::writableLocation(QStandardPaths::MoviesLocation);
  QFileDialog dialog(parent, "Export", QDir(videos).exists() ? videos : QDir::homePath());
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  dialog.setNameFilters(
      {"MP4, for phones and browsers (*.mp4)", "Matroska, not re-encoded (*.mkv)"});
  dialog.setDefaultSuffix("mp4");
  dialog.selectFile(
      qt(folder_name_for(timeline.manifest.car_name + " " + timeline.folder.filename().string())));
  QObject::connect(&dialog, &QFileDialog::filterSelected, [&](const QString& filter) {
    dialog.setDefaultSuffix(filter.contains("mkv") ? "mkv" : "mp4");
  });
  return dialog.exec() == QDialog::Accepted ? dialog.selectedFiles().value(0) : QString();
}

}  // namespace

QString export_with_dialog(QWidget* parent, const Timeline& timeline, TimeRange range) {
  const auto file = ask_for_file(parent, timeline);
  if (file.isEmpty()) return {};
  std::atomic<double> done = 0;
  std::atomic<bool> over = false;
  QString result = "Exported " + file;
  std::jthread worker([&, timeline](const std::stop_token& stop) {
    yield_to_live_work();
    try {
      export_outing(timeline, range, file.toStdString(), [&](double fraction) {
        done = fraction;
        return !stop.stop_requested();
      });
    } catch (const std::exception& error) {
      result = qt(sentence(error.what()));
    }
    over = true;
  });

  // Not modal: Speak must work during a long export.
  QProgressDialog progress("Exporting…", "Cancel", 0, 100, parent);
  progress.setWindowTitle("Export");
  progress.setMinimumDuration(0);
  progress.setAttribute(Qt::WA_ShowWithoutActivating);
  QEventLoop loop;
  QTimer timer;
  QObject::connect(&timer, &QTimer::timeout, [&] {
    progress.setValue(static_cast<int>(done * 99));
    if (over || progress.wasCanceled()) loop.quit();
  });
  timer.start(100ms);
  loop.exec();
  worker.request_stop();
  worker.join();
  return result;
}

}  // namespace pitlink::pit
