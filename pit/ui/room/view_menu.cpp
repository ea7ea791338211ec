#include "pit/ui/room/view_menu.h"

#include <QGuiApplication>
#include <QScreen>

#include "pit/ui/room/dialogs.h"
#include "pit/ui/room/key_list.h"
#include "pit/ui/style.h"
#include "proto/note_change.h"
#include "proto/plain_text.h"

namespace pitlink::pit {
namespace {

std::vector<Workspace::Page> built_in_pages(bool review) {
  if (review) {
    return {{"Usual", true},
            {"Picture only",
             true,
             {{{"Data", false}, {"Plots", false}, {"Laps and map", false}, {"Outings", false}}}},
            {"Data only",
             true,
             {{{"Picture", false}, {"Data", false}, {"Outings", false}}, {{"all", {900, 460}}}}}};
  }
  return {
      {"Usual"},
      {"Picture only", false, {{{"Data", false}, {"Settings", false}}}},
      {"Picture and data",
       false,
       {{{"Data", true}, {"Map", true}, {"Laps", true}, {"Alarms", true}, {"Settings", false}}}},
      {"Data only",
       false,
       {{{"Picture", false},
         {"Data", true},
         {"Map", true},
         {"Laps", true},
         {"Alarms", true},
         {"Settings", false}}}}};
}

}  // namespace

ViewMenu::ViewMenu(QWidget* parent, Window window)
    : QMenu(parent),
      window_(std::move(window)),
      saved_(read_workspace(usual_workspace_file())),
      workspace_(saved_) {
  if (workspace_.dark) apply_style(true);
  window_.live.arrange(workspace_.live);
  window_.review.arrange(workspace_.review);
  if (workspace_.second_window) show_second_window();
  connect(this, &QMenu::aboutToShow, [this] { fill(); });
}

Panels& ViewMenu::panels() const { return window_.reviewing() ? window_.review : window_.live; }

std::vector<Workspace::Page> ViewMenu::pages() const {
  const bool review = window_.reviewing();
  auto pages = built_in_pages(review);
  for (const auto& page : workspace_.pages) {
    if (page.review != review) continue;
    std::erase_if(pages, [&](const Workspace::Page& other) { return other.name == page.name; });
    pages.push_back(page);
  }
  return pages;
}

void ViewMenu::add_switch(const QString& text, bool on, const std::function<void(bool)>& set) {
  auto* action = addAction(text);
  action->setCheckable(true);
  action->setChecked(on);
  connect(action, &QAction::triggered, set);
}

void ViewMenu::fill() {
  clear_menu(*this);
  add_pages();
  addSection("Panels");
  for (const auto& name : panels().names()) {
    add_switch(qt(name), panels().shown(name),
               [this, name](bool shown) { panels().set_shown(name, shown); });
    actions().back()->setEnabled(panels().available(name));
  }
  addSeparator();
  add_switch("Live data in a second window", window_.second.isVisible(), [this](bool shown) {
    if (shown) return show_second_window();
    window_.second.hide();
  });
  add_switch("Dark", workspace_.dark, [this](bool dark) {
    workspace_.dark = dark;
    apply_style(dark);
  });
  addAction("Keys\t?", [this] { show_key_list(parentWidget()); });
}

void ViewMenu::add_pages() {
  addSection("Pages (F3)");
  for (const auto& page : pages())
    addAction(menu_text(page.name), [this, page] { show_page(page); });
  addAction("Save this page as…", [this] { save_page(); });
  auto* removal = addMenu("Remove a page");
  for (const auto& page : workspace_.pages) {
    if (page.review == window_.reviewing())
      removal->addAction(menu_text(page.name),
                         [this, page] { std::erase(workspace_.pages, page); });
  }
  removal->menuAction()->setVisible(!removal->isEmpty());
}

void ViewMenu::show_page(const Workspace::Page& page) {
  page_on_show_ = page.name;
  panels().arrange(page.arrangement);
}

void ViewMenu::show_next_page() {
  const auto all = pages();
  const auto present = std::ranges::find(all, page_on_show_, &Workspace::Page::name);
  show_page(all.at(present == all.end() ? 1 : (present - all.begin() + 1) % all.size()));
}

void ViewMenu::save_page() {
  ask_for_line(parentWidget(), "Save page", "Name", "", [this](const std::string& text) {
    const Workspace::Page page{plain_text(text, kMaxNameBytes), window_.reviewing(),
                               panels().arrangement()};
    if (page.name.empty()) throw std::runtime_error("a page needs a name");
    std::erase_if(workspace_.pages, [&](const Workspace::Page& other) {
      return other.name == page.name && other.review == page.review;
    });
    workspace_.pages.push_back(page);
    page_on_show_ = page.name;
  });
}

void ViewMenu::show_second_window() {
  auto& second = window_.second;
  if (!second.restoreGeometry(QByteArray::fromHex(workspace_.second_geometry.c_str()))) {
    auto screens = QGuiApplication::screens();
    const bool has_own_screen = screens.size() > 1;
    if (has_own_screen) screens.removeAll(parentWidget()->screen());
    const auto room = screens.first()->availableGeometry();
    second.setGeometry(room.marginsRemoved(QMargins(1, 1, 1, 1) * (room.height() / 10)));
    if (has_own_screen) second.setWindowState(Qt::WindowMaximized);
  }
  second.show();
}

void ViewMenu::save() {
  workspace_.live = window_.live.arrangement();
  workspace_.review = window_.review.arrangement();
  workspace_.second_window = window_.second.isVisible();
  if (workspace_.second_window)
    workspace_.second_geometry = window_.second.saveGeometry().toHex().toStdString();
  if (!note_change(saved_, workspace_)) return;
  saver_.save(usual_workspace_file(),
              [saved = saved_] { write_workspace(usual_workspace_file(), saved); });
}

}  // namespace pitlink::pit
