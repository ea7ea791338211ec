#include "pit/outings/layouts/layout_parts.h"

namespace pitlink::pit {

std::string parts_text(const LayoutParts& parts) {
  constexpr std::array kWords{"DBC files", "lines", "computed channels", "channels on show"};
  std::string text;
  for (const auto part : parts) {
    if (!text.empty()) text += part == *parts.rbegin() ? " and " : ", ";
    text += kWords.at(static_cast<std::size_t>(part));
  }
  return text;
}

LayoutParts differing_parts(const Layout& one, const Layout& other) {
  LayoutParts parts;
  if (!one.has_dbc_files_of(other)) parts.insert(LayoutPart::kDbc);
  if (one.gates() != other.gates()) parts.insert(LayoutPart::kLines);
  if (one.math != other.math) parts.insert(LayoutPart::kMath);
  if (one.tiles != other.tiles) parts.insert(LayoutPart::kTiles);
  return parts;
}

void copy_parts(const LayoutParts& parts, const Layout& from, Layout& to) {
  if (parts.contains(LayoutPart::kDbc)) to.dbc_files = from.dbc_files;
  if (parts.contains(LayoutPart::kLines)) to.set_gates(from.gates());
  if (parts.contains(LayoutPart::kMath)) to.math = from.math;
  if (parts.contains(LayoutPart::kTiles)) to.tiles = from.tiles;
}

}  // namespace pitlink::pit
