#include "pit/ui/room/panels.h"

#include <optional>

#include "pit/ui/style.h"
#include "proto/note_change.h"

namespace pitlink::pit {

QWidget* Panels::add(const std::string& name, QWidget* widget, Habit habit) {
  panels_.push_back({name, named(widget, qt(name)), habit});
  return widget;
}

QSplitter* Panels::split(const std::string& name, Qt::Orientation way,
                         const std::vector<Part>& parts) {
  Split split{name, new QSplitter(way)};
  split.splitter->setChildrenCollapsible(false);
  split.splitter->setHandleWidth(8);
  for (const auto& part : parts) {
    split.splitter->addWidget(part.widget);
    split.stretches.push_back(part.stretches);
    split.usual.push_back(part.pixels);
  }
  QObject::connect(split.splitter, &QSplitter::splitterMoved, [this, split] { note_sizes(split); });
  splits_.push_back(split);
  return split.splitter;
}

std::size_t Panels::index_of(const std::string& name) const {
  return std::ranges::find(panels_, name, &Panel::name) - panels_.begin();
}

void Panels::set_usual(const std::string& name, bool shown) {
  if (note_change(panels_.at(index_of(name)).habit.shown, shown)) apply();
}

void Panels::set_available(const std::string& name, bool available) {
  if (note_change(panels_.at(index_of(name)).available, available)) apply();
}

void Panels::set_shown(const std::string& name, bool shown) {
  arrangement_.shown[name] = shown;
  apply();
}

void Panels::set_full_screen(bool full_screen) {
  if (note_change(full_screen_, full_screen)) apply();
}

void Panels::arrange(Arrangement arrangement) {
  arrangement_ = std::move(arrangement);
  apply();
}

std::vector<std::string> Panels::names() const {
  std::vector<std::string> names(panels_.size());
  std::ranges::transform(panels_, names.begin(), &Panel::name);
  return names;
}

bool Panels::shown(const std::string& name) const {
  const auto chosen = arrangement_.shown.find(name);
  return chosen != arrangement_.shown.end() ? chosen->second
                                            : panels_.at(index_of(name)).habit.shown;
}

bool Panels::available(const std::string& name) const {
  return panels_.at(index_of(name)).available;
}

std::vector<int> Panels::sizes_of(const Split& split) const {
  const auto chosen = arrangement_.sizes.find(split.name);
  const bool fits = chosen != arrangement_.sizes.end() &&
                    chosen->second.size() == split.usual.size() &&
                    std::ranges::count(chosen->second, 0) == 0;
  return fits ? chosen->second : split.usual;
}

void Panels::note_sizes(const Split& split) {
  auto sizes = sizes_of(split);
  const auto present = split.splitter->sizes();
  // A hidden panel comes back as large as it was.
  for (int index = 0; index < present.size(); ++index) {
    if (present[index] > 0) sizes.at(index) = present[index];
  }
  arrangement_.sizes[split.name] = sizes;
}

void Panels::apply() {
  const auto shows = [&](const Panel& panel) {
    return shown(panel.name) && panel.available && (panel.habit.in_full_screen || !full_screen_);
  };
  // A page of data alone, on an outing that has none, still shows its picture.
  const bool any = std::ranges::any_of(
      panels_, [&](const Panel& panel) { return shows(panel) && panel.habit.in_full_screen; });
  for (const auto& panel : panels_)
    panel.widget->setVisible(shows(panel) || (!any && &panel == &panels_.front()));
  for (const auto& split : splits_) apply(split);
}

void Panels::apply(const Split& split) const {
  auto& splitter = *split.splitter;
  std::optional<int> first;
  bool any_stretches = false;
  for (int index = 0; index < splitter.count(); ++index) {
    splitter.setStretchFactor(index, split.stretches[index] ? 1 : 0);
    if (splitter.widget(index)->isHidden()) continue;
    first = first.value_or(index);
    any_stretches = any_stretches || split.stretches[index];
  }
  // The room of a hidden picture goes to its neighbour.
  if (first && !any_stretches) splitter.setStretchFactor(*first, 1);
  splitter.setVisible(first.has_value());
  const auto sizes = sizes_of(split);
  splitter.setSizes({sizes.begin(), sizes.end()});
}

}  // namespace pitlink::pit
