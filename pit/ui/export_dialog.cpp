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
#include "pit/data/export_csv.h"
#include "pit/data/reading_cursor.h"
#include "pit/ui/data/overlay.h"
#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

struct ExportChoice {
  QString file;
  QString kind;  ///< The name filter.
};

constexpr const char* kOverlayKind = "MP4 with speed, laps, map and signals drawn on (*.mp4)";
constexpr const char* kTableKind = "CSV, a column for each channel at 100 Hz (*.csv)";

void export_chosen(const Timeline& timeline, TimeRange range, const DataSetup& data,
                   const ExportChoice& choice, const ExportProgress& progress) {
  const fs::path file = choice.file.toStdString();
  if (lower_ending(file) == ".csv") {
    return export_csv(timeline.folder, *data.catalogue,
                      {range, choice.kind == kTableKind ? std::optional(100.0) : std::nullopt},
                      file, progress);
  }
  export_outing(timeline, range, file, progress,
                choice.kind == kOverlayKind
                    ? make_overlay(read_telemetry(timeline.folder, data, range,
                                                  [&](double) { return progress(0); }))
                    : nullptr);
}

ExportChoice ask_for_file(QWidget* parent, const Timeline& timeline, bool with_data) {
  const auto videos = QStandardPaths::writableLocation(QStandardPaths::MoviesLocation);
  QFileDialog dialog(parent, "Export", QDir(videos).exists() ? videos : QDir::homePath());
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  QStringList kinds{"MP4, for phones and browsers (*.mp4)", "Matroska, not re-encoded (*.mkv)"};
  if (with_data) kinds << kOverlayKind << kTableKind << "CSV, a row for each sample (*.csv)";
  dialog.setNameFilters(kinds);
  dialog.setDefaultSuffix("mp4");
  dialog.selectFile(
      qt(folder_name_for(timeline.manifest.car_name + " " + timeline.folder.filename().string())));
  QObject::connect(&dialog, &QFileDialog::filterSelected, [&](const QString& filter) {
    dialog.setDefaultSuffix(filter.right(4).left(3));
  });
  if (dialog.exec() != QDialog::Accepted) return {};
  // Qt takes any dot in the name, as in "lap 1.5", for an ending.
  auto file = dialog.selectedFiles().value(0);
  if (!QStringList{".mp4", ".mkv", ".csv"}.contains(file.right(4), Qt::CaseInsensitive))
    file += "." + dialog.defaultSuffix();
  return {file, dialog.selectedNameFilter()};
}

/// Not modal: Speak must work during a long export. It stays open with the outcome.
class ExportProgressDialog : public QProgressDialog {
 public:
  ExportProgressDialog(QWidget* parent, const Timeline& timeline, TimeRange range,
                       const DataSetup& setup, const ExportChoice& choice)
      : QProgressDialog({}, "Cancel", 0, 100, parent),
        label_(make_label("", "Exporting to " + choice.file)) {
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
    worker_ = std::jthread([this, timeline, range, setup, choice](const std::stop_token& stop) {
      yield_to_live_work();
      try {
        export_chosen(timeline, range, setup, choice, [&](double fraction) {
          done_ = fraction;
          return !stop.stop_requested();
        });
        outcome_.set(Verdict{"Exported " + choice.file.toStdString(), Tone::kGood});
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

void export_with_dialog(QWidget* parent, const Timeline& timeline, TimeRange range,
                        const std::optional<DataSetup>& data) {
  if (const auto choice = ask_for_file(parent, timeline, data.has_value()); !choice.file.isEmpty())
    (new ExportProgressDialog(parent, timeline, range, data.value_or(DataSetup()), choice))->show();
}

}  // namespace pitlink::pit
