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
#include "pit/outings/formats/export_job.h"
#include "pit/ui/data/overlay.h"
#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

QString filter_for(const ExportFormat& format) {
  return qt(fmt::format("{} (*{})", format.label, format.ending));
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

/// Without an output when the engineer gives up.
ExportRequest ask_for_file(QWidget* parent, const Timeline& timeline, TimeRange range,
                           bool with_data) {
  const auto suffix = range_suffix(timeline, range);
  const auto videos = QStandardPaths::writableLocation(QStandardPaths::MoviesLocation);
  QFileDialog dialog(parent, suffix.isEmpty() ? "Export" : "Export the chosen range",
                     QDir(videos).exists() ? videos : QDir::homePath());
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  // Only the name with its ending says whether there is anything to replace.
  dialog.setOption(QFileDialog::DontConfirmOverwrite);
  QStringList kinds;
  for (const auto& format : export_formats()) {
    const bool has_video = format.of != ExportFormat::Of::kVideo || !timeline.cameras.empty();
    if (has_video && (with_data || !format.needs_data())) kinds << filter_for(format);
  }
  dialog.setNameFilters(kinds);
  dialog.selectFile(
      qt(folder_name_for(timeline.manifest.car_name + " " + timeline.folder.stem().string())) +
      suffix);
  while (dialog.exec() == QDialog::Accepted) {
    const auto kind = std::ranges::find(export_formats(), dialog.selectedNameFilter(), filter_for);
    if (kind == export_formats().end()) continue;
    fs::path file = dialog.selectedFiles().value(0).toStdString();
    // Qt takes any dot in a name, as in "lap 1.5", for an ending, and so cannot be left to add one.
    if (format_of(file) == nullptr) file += kind->ending;
    if (!may_write(parent, qt(file.string()))) continue;
    const bool only_laps_exist = lower_ending(file) == ".ld" && !fs::exists(file);
    if (only_laps_exist && !may_write(parent, qt(ldx_beside(file).string()))) continue;
    return {.output = file,
            .range = range,
            .rate_hz = kind->rate_hz,
            .units = kind->units,
            .camera = timeline.camera,
            .overlay = kind->overlay ? MakeOverlay(make_overlay) : nullptr};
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
  /// Returns the account.
  using Write = std::function<std::vector<Remark>(const ExportProgress&)>;

  ExportProgressDialog(QWidget* parent, const fs::path& file, const Write& write)
      : QDialog(parent), file_(qt(file.string())) {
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
    worker_ = std::jthread([this, file, write](const std::stop_token& stop) {
      yield_to_live_work();
      try {
        const auto account = write([&](double fraction) {
          done_ = fraction;
          return !stop.stop_requested();
        });
        log_account(account);
        outcome_.set(
            Outcome{.verdict = {"Exported " + file.string(), Tone::kGood}, .account = account});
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

void export_with_dialog(QWidget* parent, std::shared_ptr<OpenOuting> outing,
                        const Timeline& timeline, TimeRange range) {
  const auto request = ask_for_file(parent, timeline, range, outing->data() != nullptr);
  if (request.output.empty()) return;
  const auto write = [outing = std::move(outing), request](const ExportProgress& progress) {
    auto account = outing->export_as(request, progress);
    const auto left_out = left_out_of_overlay(outing->layout().setup().layout);
    if (request.overlay && !left_out.empty()) account.push_back({.text = left_out, .warns = true});
    return account;
  };
  (new ExportProgressDialog(parent, request.output, write))->show();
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
