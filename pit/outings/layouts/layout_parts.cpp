#include "pit/outings/layouts/layout_parts.h"

namespace pitlink::pit {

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
