// The table of laps, and the list of marks and alarms.
#pragma once

#include <QWidget>

#include "common/outing/event.h"
#include "common/telemetry/channels/lap_table.h"

class QLabel;
class QTreeWidget;

namespace pitlink::pit {

/// A table of texts that are never read as markup, and that leaves the keyboard where it is.
[[nodiscard]] QTreeWidget* make_table(const QString& name, const QStringList& headings);
/// Changes only the cells that differ, so that scrolling and the selection stay.
void fill_table(QTreeWidget& table, const std::vector<std::vector<Verdict>>& rows);

class LapList : public QWidget {
 public:
  /// `on_lap` is told of a lap that is clicked.
  explicit LapList(std::function<void(const Lap&)> on_lap = nullptr);

  void show_table(LapTable table);
  /// 0 for none.
  void point_at(int lap);

 private:
  LapTable table_;
  QTreeWidget* view_;
  QLabel* remarks_;
};

class MomentList : public QWidget {
 public:
  struct Row {
    std::string time;
    Verdict what;
  };

  /// `on_choice` is told the place of a row that is clicked.
  explicit MomentList(const char* when_empty, std::function<void(std::size_t)> on_choice = nullptr);

  [[nodiscard]] static Row row_of(const Event& moment);
  /// Of an alarm that is on.
  [[nodiscard]] static Row present_row(const std::string& channel, const std::string& value,
                                       Tone tone = Tone::kBad);
  void show_rows(std::vector<Row> rows);
  [[nodiscard]] std::optional<std::size_t> chosen() const;

 private:
  const char* when_empty_;
  std::size_t count_ = 0;
  QTreeWidget* view_;
};

}  // namespace pitlink::pit
