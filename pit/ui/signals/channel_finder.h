// A search among the channels, with the value that each has now.
#pragma once

#include <QWidget>

#include "pit/ui/data/shown_layout.h"

class QLineEdit;
class QTreeWidget;

namespace pitlink::pit {

class ChannelFinder : public QWidget {
 public:
  /// `on_choice` is for Enter and a double click. The layout must outlive it.
  ChannelFinder(const ShownLayout& layout, const std::function<void()>& on_choice);

  [[nodiscard]] std::vector<std::string> chosen() const;
  /// What was typed, if it has a `*` and gathers anything.
  [[nodiscard]] std::optional<std::string> pattern() const;
  [[nodiscard]] const Traffic& traffic() const { return traffic_; }
  /// Shows the newest values, and what another catalogue holds. Call a few times a second.
  void refresh();

 protected:
  /// Up and Down move through the results while the focus stays in the search.
  bool eventFilter(QObject* target, QEvent* event) override;

 private:
  void search();
  void show_found();

  const ShownLayout& layout_;
  QLineEdit* words_;
  QTreeWidget* list_;
  std::shared_ptr<const Catalogue> catalogue_;
  Traffic traffic_;
  std::vector<const Signal*> found_;
};

/// Asks for channels. None when the engineer thinks better of it.
[[nodiscard]] std::vector<std::string> ask_for_channels(QWidget* parent, const ShownLayout& layout);

}  // namespace pitlink::pit
