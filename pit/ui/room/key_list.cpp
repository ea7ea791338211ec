#include "pit/ui/room/key_list.h"

#include <QBoxLayout>
#include <QDialog>
#include <QScrollArea>

#include "pit/ui/form.h"
#include "pit/ui/room/dialogs.h"

namespace pitlink::pit {
namespace {

/// Each key with what it does. One without a meaning is a heading.
using KeyRows = std::initializer_list<std::pair<const char*, const char*>>;

QWidget* make_key_column(KeyRows rows) {
  auto* column = new QWidget;
  auto* form = make_form(column);
  form->setHorizontalSpacing(14);
  form->setVerticalSpacing(2);
  for (const auto& [key, meaning] : rows) {
    if (meaning != nullptr) {
      form->addRow(make_label("strong", key), make_label("", meaning));
      continue;
    }
    auto* heading = make_label("heading", key);
    heading->setContentsMargins(0, 8, 0, 0);
    form->addRow(heading);
  }
  return column;
}

QWidget* make_key_sheet() {
  auto* sheet = new QWidget;
  auto* row = new QHBoxLayout(sheet);
  row->addWidget(make_key_column({{"EVERYWHERE", nullptr},
                                  {"Space, F9", "Speak; F9 also while typing"},
                                  {"F5", "Start or Stop"},
                                  {"F1, F2, F11", "Live, Review, full screen"},
                                  {"Q", "hush an alarm"},
                                  {"T, G", "show the data; choose signals"},
                                  {"F3", "the next page of panels"},
                                  {"W", "share with the team's phones"},
                                  {"Ctrl+Z", "undo a line drawn on the map"},
                                  {"S, V", "save the picture; the next camera"},
                                  {"?", "this list"},
                                  {"LIVE", nullptr},
                                  {"M", "a mark; with Shift, with a text"},
                                  {"R, L", "replay 30 seconds; back to live"},
                                  {"A, C", "the driver's last call; radio check"},
                                  {"P, X", "an inset; end enhancement"},
                                  {"D", "delays and dropped frames"},
                                  {"O", "the other car"},
                                  {"Alt+1, 2, 3", "picture, radio and camera settings"}}));
  row->addWidget(make_key_column({{"REVIEW", nullptr},
                                  {"K", "play or pause"},
                                  {"Left, Right", "a frame; with Shift, 5 seconds"},
                                  {"Up, Down", "speed"},
                                  {"Home, End", "the start and the end"},
                                  {"J, N", "the next lap; mark or alarm. Shift: back"},
                                  {"C", "compare with the next lap"},
                                  {"M", "a mark with a text"},
                                  {"I, O, X", "a range from here; up to here; none"},
                                  {"E", "export"},
                                  {"PLOTS", nullptr},
                                  {"Click, drag", "move the cursor and the video"},
                                  {"Wheel, +, -", "zoom"},
                                  {"Right drag", "pan; so does Shift with the wheel"},
                                  {"Shift drag", "choose a range"},
                                  {"Z", "this lap, or the whole outing"},
                                  {"D", "by distance, or by time"}}));
  return sheet;
}

}  // namespace

void show_key_list(QWidget* window) {
  auto* dialog = window->findChild<QDialog*>("keys");
  if (dialog == nullptr) {
    dialog = new QDialog(window);
    dialog->setObjectName("keys");
    dialog->setWindowTitle("Keys");
    auto* scroll = new QScrollArea;
    scroll->setWidget(make_key_sheet());
    (new QVBoxLayout(dialog))->addWidget(scroll);
    fit_to_screen(*dialog, scroll->widget()->sizeHint() + QSize(40, 40));
  }
  dialog->show();
  dialog->activateWindow();
}

}  // namespace pitlink::pit
