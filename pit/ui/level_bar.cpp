#include "pit/ui/level_bar.h"

#include <QPainter>
#include <cmath>
#include <utility>

#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

constexpr int kCells = 20;
constexpr double kRangeDb = 50;

}  // namespace

LevelBar::LevelBar() {
  setFixedHeight(18);
  setMinimumWidth(120);
}

void LevelBar::show_level(float level, bool active) {
  const auto lit = static_cast<int>(
      std::lround(kCells * (1 + 20 * std::log10(std::max(level, 1e-4F)) / kRangeDb)));
  if (lit == lit_ && active == active_) return;
  lit_ = lit;
  active_ = active;
  update();
}

void LevelBar::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  for (int cell = 0; cell < kCells; ++cell) {
    const auto tone = !active_             ? Tone::kQuiet
                      : cell >= kCells - 1 ? Tone::kBad
                      : cell >= kCells - 3 ? Tone::kCaution
                                           : Tone::kGood;
    const int left = cell * width() / kCells;
    painter.fillRect(left, 0, (cell + 1) * width() / kCells - left - 2, height(),
                     cell < lit_ ? ink_of(tone) : colour_of(Surface::kRule));
  }
}

}  // namespace pitlink::pit
