#include "pit/ui/export_dialog.h"

#include <QDir>
#include <QFileDialog>
#include <QLabel>
#include <QProgressDialog>
#include <QStandardPaths>
#include <QTimer>
#include <atomic>
#include <thread>

#include "common/sys/log.h"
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
  if (dialog.exec() != QDialog::Accepted) return {};
  // Qt takes any dot in the name, as in "lap 1.5", for an ending.
  auto file = dialog.selectedFiles().value(0);
  if (!file.endsWith(".mp4", Qt::CaseInsensitive) && !file.endsWith(".mkv", Qt::CaseInsensitive))
    file += "." + dialog.defaultSuffix();
  return file;
}

/// Not modal: Speak must work during a long export. It stays open with the outcome.
class ExportProgressDialog : public QProgressDialog {
 public:
  ExportProgressDialog(QWidget* parent, const Timeline& timeline, TimeRange range,
                       const QString& file)
      : QProgressDialog({}, "Cancel", 0, 100, parent),
        label_(make_label("", "Exporting to " + file)) {
    setLabel(label_);
    label_->setWordWrap(true);
    setWindowTitle("Exporting");
    setMinimumWidth(460);
    setAutoReset(false);
    setAttribute(Qt::WA_ShowWithoutActivating);
    connect(this, &QProgressDialog::canceled, this, &QObject::deleteLater);
    auto* timer = new QTimer(this);
    connect(timer, &QTimer::timeout, [this, timer] {
      setValue(static_cast<int>(done_ * 100));
      const auto outcome = outcome_.get();
      if (!outcome) return;
      timer->stop();
      show_verdict(*label_, *outcome);
      setCancelButtonText("Close");
    });
    timer->start(100ms);
    worker_ = std::jthread(
        [this, timeline, range, path = file.toStdString()](const std::stop_token& stop) {
          yield_to_live_work();
          try {
            export_outing(timeline, range, path, [&](double fraction) {
              done_ = fraction;
              return !stop.stop_requested();
            });
            outcome_.set(Verdict{"Exported " + path, Tone::kGood});
          } catch (const std::exception& error) {
            log_warning("{}", error.what());
            outcome_.set(Verdict{sentence(error.what()), Tone::kBad});
          }
        });
  }

 private:
  QLabel* label_;
  std::atomic<double> done_ = 0;
  Guarded<std::optional<Verdict>> outcome_;
  std::jthread worker_;
};

}  // namespace

void export_with_dialog(QWidget* parent, const Timeline& timeline, TimeRange range) {
  if (const auto file = ask_for_file(parent, timeline); !file.isEmpty())
    (new ExportProgressDialog(parent, timeline, range, file))->show();
}

}  // namespace pitlink::pit
