#include "pit/ui/plots/compare_button.h"

#include <fmt/format.h>

#include <QMenu>

#include "pit/ui/room/dialogs.h"
#include "pit/ui/style.h"
#include "proto/plain_text.h"

namespace pitlink::pit {
namespace {

std::string short_title(const OutingRow& row, const OutingFacts& facts) {
  return facts.driver.empty() ? fmt::format("outing {}", row.here.number)
                              : plain_text(facts.driver, 16);
}

}  // namespace

CompareButton::CompareButton(Workbench& bench, Outings outings)
    : bench_(bench), outings_(std::move(outings)) {
  setObjectName("slim");
  make_menu_button(*this, "Compare",
                   "Lay another lap over this one, of this outing (C) or of another",
                   new QMenu(this));
  menu()->setStyleSheet("QMenu { menu-scrollable: 1; }");
  connect(menu(), &QMenu::aboutToShow, [this] { fill(); });
  refresh();
}

std::string CompareButton::rival_title() const {
  const auto& rival = bench_.rival();
  if (!rival) return "";
  const auto& lap = bench_.rival_lap();
  auto title = lap ? fmt::format("Lap {}{}", lap->number, lap->sure() ? "" : " (unsure)")
               : bench_.other_data()->reading() ? "Reading"
                                                : "No such lap";
  if (rival->input != bench_.data()->input()) title += ", " + rival->title;
  return title;
}

void CompareButton::refresh() {
  const auto wanted = menu_text((bench_.rival() ? "vs " + rival_title() : "Compare") + " ▾");
  if (wanted != text()) setText(wanted);
}

void CompareButton::fill() {
  clear_menu(*menu());
  if (bench_.data() == nullptr) return;
  menu()->addAction("No comparison", [this] { bench_.compare_with(std::nullopt); });
  Workbench::Rival own{.input = bench_.data()->input(), .title = "another outing"};
  for (const auto& [row, facts] : outings_()) {
    const Workbench::Rival outing{.input = row.here.folder, .title = short_title(row, facts)};
    if (outing.input == own.input) {
      own = outing;
    } else if (!facts.laps.empty()) {
      add_laps(*menu()->addMenu(menu_text(row.title() + ", " + facts.text())), outing, facts.laps);
    }
  }
  menu()->addSeparator();
  add_laps(*menu(), own, bench_.data()->look().telemetry.course().laps());
}

void CompareButton::add_laps(QMenu& menu, const Workbench::Rival& outing,
                             const std::vector<Lap>& laps) {
  const auto* best = summarise(laps).best;
  for (const auto& lap : laps) {
    menu.addAction(
        qt(fmt::format("Lap {}  {}{}", lap.number, lap.sure() ? lap_text(lap.time) : "unsure",
                       &lap == best ? "  best" : "")),
        [this, outing, lap] { compare_with(outing, lap); });
  }
}

void CompareButton::compare_with(Workbench::Rival outing, const Lap& lap) {
  outing.within = (lap.from + lap.to) / 2;
  bench_.compare_with(std::move(outing));
  bench_.show_lap();
}

void CompareButton::compare_next() {
  if (bench_.data() == nullptr) return;
  const auto& input = bench_.data()->input();
  const auto laps = bench_.data()->look().telemetry.course().laps();
  const bool own = bench_.rival_lap() && bench_.rival()->input == input;
  int next = own ? bench_.rival_lap()->number : 0;
  // Against itself, a lap shows nothing.
  if (next < std::ssize(laps) && bench_.cursor() >= laps[next].from &&
      bench_.cursor() < laps[next].to)
    ++next;
  if (next >= std::ssize(laps)) return bench_.compare_with(std::nullopt);
  compare_with({.input = input, .title = "another outing"}, laps[next]);
}

}  // namespace pitlink::pit
