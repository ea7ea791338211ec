#include "pit/ui/export_dialog.h"

#include <QBoxLayout>
#include <QDir>
#include <QFileDialog>
#include <QLabel>
#include <QMessageBox>
#include <QProgressBar>
#include <QPushButton>
#include <QStandardPaths>
#include <QTimer>
#include <atomic>
#include <thread>

#include "common/sys/log.h"
#include "common/sys/worker.h"
#include "common/words/verdict.h"
#include "pit/desktop/stay_awake.h"
#include "pit/outings/data/reading_cursor.h"
#include "pit/outings/formats/export_data.h"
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
constexpr const char* kUnitsKind = "CSV, the same with units in the headings (*.csv)";

/// Returns the account, which only data has.
std::vector<Remark> export_chosen(const Timeline& timeline, TimeRange range, const DataSetup& data,
                                  const ExportChoice& choice, const ExportProgress& progress) {
  const fs::path file = choice.file.toStdString();
  if (is_data_file(file)) {
    const bool is_table = choice.kind == kTableKind || choice.kind == kUnitsKind;
    return export_data({.input = timeline.folder,
                        .setup = data,
                        .range = range,
                        .output = file,
                        .rate_hz = is_table ? std::optional(100.0) : std::nullopt,
                        .units = choice.kind == kUnitsKind,
                        .camera = timeline.camera},
                       progress);
  }
  export_outing(timeline, range, file, progress,
                choice.kind == kOverlayKind
                    ? make_overlay(read_telemetry(timeline.folder, data, range,
                                                  [&](double) { return progress(0); }))
                    : nullptr);
  return {};
}

/// Qt takes any dot in a name, as in "lap 1.5", for an ending, and so cannot be left to add one.
QString with_ending(const QString& name, const QString& kind) {
  const bool is_video = QStringList{".mp4", ".mkv"}.contains(name.right(4), Qt::CaseInsensitive);
  if (is_video || is_data_file(name.toStdString())) return name;
  return name + kind.section('*', -1).chopped(1);
}

bool may_write(QWidget* parent, const QString& file) {
  if (exports_under_way(*parent->window()).contains(file)) {
    QMessageBox box(QMessageBox::Warning, "Choose another name",
                    "Another export is still writing " + file, QMessageBox::Ok, parent);
    box.setTextFormat(Qt::PlainText);
    box.exec();
    return false;
  }
  return !QFileInfo::exists(file) ||
         confirm(parent, "Replace the file?", file + " exists already.");
}

/// Empty for the whole outing, so that a lap does not take the outing's name.
QString range_suffix(const Timeline& timeline, TimeRange range) {
  if (range.from == TimeRange().from && range.to == TimeRange().to) return {};
  return QString(" %1-%2s").arg(range.from / 1s).arg(std::min(range.to, timeline.end()) / 1s);
}

ExportChoice ask_for_file(QWidget* parent, const Timeline& timeline, TimeRange range,
                          bool with_data) {
  const auto suffix = range_suffix(timeline, range);
  const auto videos = QStandardPaths::writableLocation(QStandardPaths::MoviesLocation);
  QFileDialog dialog(parent, suffix.isEmpty() ? "Export" : "Export the chosen range",
                     QDir(videos).exists() ? videos : QDir::homePath());
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  // Only the name with its ending says whether there is anything to replace.
  dialog.setOption(QFileDialog::DontConfirmOverwrite);
  QStringList kinds;
  if (!timeline.cameras.empty()) {
    kinds << "MP4, for phones and browsers (*.mp4)" << "Matroska, not re-encoded (*.mkv)";
    if (with_data) kinds << kOverlayKind;
  }
  if (with_data) {
    kinds << kTableKind << kUnitsKind << "CSV, a row for each sample (*.csv)"
          << "MoTeC i2, with the laps (*.ld)"
          << "MATLAB (*.mat)" << "MCAP for Foxglove, with any video (*.mcap)";
  }
  dialog.setNameFilters(kinds);
  dialog.selectFile(
      qt(folder_name_for(timeline.manifest.car_name + " " + timeline.folder.stem().string())) +
      suffix);
  while (dialog.exec() == QDialog::Accepted) {
    const auto kind = dialog.selectedNameFilter();
    const auto file = with_ending(dialog.selectedFiles().value(0), kind);
    if (may_write(parent, file)) return {file, kind};
  }
  return {};
}

QLabel* make_remark(const Remark& remark) {
  auto* label = make_label("small", qt(sentence(remark.text)));
  label->setWordWrap(true);
  set_tone(*label, remark.warns ? Tone::kCaution : Tone::kQuiet);
  return label;
}

/// Not modal: Speak must work during a long export. It stays open with the outcome.
class ExportProgressDialog : public QDialog {
 public:
  ExportProgressDialog(QWidget* parent, const Timeline& timeline, TimeRange range,
                       const DataSetup& setup, const ExportChoice& choice)
      : QDialog(parent), file_(choice.file) {
    setWindowTitle("Exporting");
    setMinimumWidth(460);
    setAttribute(Qt::WA_ShowWithoutActivating);
    auto* label = make_label("", "Exporting to " + file_);
    label->setWordWrap(true);
    auto* bar = new QProgressBar;
    auto* button = make_button("Cancel", "");
    auto* column = new QVBoxLayout(this);
    column->addWidget(label);
    column->addWidget(bar);
    column->addWidget(button, 0, Qt::AlignRight);
    connect(button, &QPushButton::clicked, this, &QObject::deleteLater);
    auto* timer = new QTimer(this);
    connect(timer, &QTimer::timeout, [this, timer, label, bar, button, column] {
      const auto outcome = outcome_.get();
      bar->setValue(static_cast<int>(done_ * 100));
      awake_.want(!outcome);
      if (!outcome) return;
      timer->stop();
      show_verdict(*label, outcome->verdict);
      for (const auto& remark : outcome->account) {
        auto* line = make_remark(remark);
        column->insertWidget(column->indexOf(bar), line);
        // A hidden line would not count towards the height below.
        line->show();
      }
      resize(width(), std::max(height(), heightForWidth(width())));
      button->setText("Close");
    });
    timer->start(100ms);
    worker_ = std::jthread([this, timeline, range, setup, choice](const std::stop_token& stop) {
      yield_to_live_work();
      try {
        const auto account = export_chosen(timeline, range, setup, choice, [&](double fraction) {
          done_ = fraction;
          return !stop.stop_requested();
        });
        log_account(account);
        const auto left_out = choice.kind == kOverlayKind ? left_out_of_overlay(setup.layout) : "";
        const auto text =
            "Exported " + choice.file.toStdString() + (left_out.empty() ? "" : "; " + left_out);
        outcome_.set(Outcome{.verdict = {text, left_out.empty() ? Tone::kGood : Tone::kCaution},
                             .account = account});
      } catch (const std::exception& error) {
        log_warning("{}", error.what());
        outcome_.set(Outcome{.verdict = {sentence(error.what()), Tone::kBad}});
      }
    });
  }

  /// Empty once the export is over.
  [[nodiscard]] QString unfinished_file() const { return outcome_.get() ? QString() : file_; }

  /// Escape, or the window's own close button.
  void reject() override {
    if (outcome_.get() ||
        confirm(this, "Stop the export?", file_ + " is not finished, and would be thrown away.")) {
      QDialog::reject();
      deleteLater();
    }
  }

 private:
  struct Outcome {
    Verdict verdict;
    std::vector<Remark> account;
  };

  QString file_;
  StayAwake awake_{StayAwake::Scope::kComputer, "Exporting"};
  std::atomic<double> done_ = 0;
  Guarded<std::optional<Outcome>> outcome_;
  std::jthread worker_;
};

}  // namespace

void export_with_dialog(QWidget* parent, const Timeline& timeline, TimeRange range,
                        const std::optional<DataSetup>& data) {
  if (const auto choice = ask_for_file(parent, timeline, range, data.has_value());
      !choice.file.isEmpty())
    (new ExportProgressDialog(parent, timeline, range, data.value_or(DataSetup()), choice))->show();
}

QStringList exports_under_way(const QWidget& window) {
  QStringList files;
  for (const auto* dialog : window.findChildren<QDialog*>()) {
    if (const auto* progress = dynamic_cast<const ExportProgressDialog*>(dialog))
      files.append(progress->unfinished_file());
  }
  files.removeAll(QString());
  return files;
}

}  // namespace pitlink::pit
