// The parts of a layout that can be changed or overridden apart from each other. Any thread.
#pragma once

#include <set>

#include "common/telemetry/channels/layout.h"

namespace pitlink::pit {

enum class LayoutPart : std::uint8_t { kDbc, kLines, kMath, kTiles };
using LayoutParts = std::set<LayoutPart>;

inline constexpr std::array kLayoutParts{LayoutPart::kDbc, LayoutPart::kLines, LayoutPart::kMath,
                                         LayoutPart::kTiles};

/// "DBC files and lines".
[[nodiscard]] std::string parts_text(const LayoutParts& parts);
[[nodiscard]] LayoutParts differing_parts(const Layout& one, const Layout& other);
void copy_parts(const LayoutParts& parts, const Layout& from, Layout& to);

}  // namespace pitlink::pit
