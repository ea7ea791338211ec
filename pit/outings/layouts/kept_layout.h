// Between a layout that is loaded, and the form in which an outing or a car keeps it. Any thread.
#pragma once

#include "common/outing/stored_layout.h"
#include "pit/outings/layouts/layout_parts.h"

namespace pitlink::pit {

struct KeptLayout {
  Layout layout;
  Tracks tracks;         ///< Only their names and lines are kept.
  LayoutParts replaces;  ///< In review's: the parts that count, in place of the outing's own.
  std::string pinned;    ///< The date, of one that was added to its outing afterwards.

  /// Null when a DBC file has not been read, or they are too large.
  [[nodiscard]] std::shared_ptr<const StoredLayout> stored() const;
  /// `file` says where its DBC files lie. Those in `known` are not parsed again. Throws on a
  /// layout that is wrong, or of a newer format.
  [[nodiscard]] static KeptLayout of(const StoredLayout& stored, const fs::path& file,
                                     const std::vector<DbcChoice>& known = {});
};

}  // namespace pitlink::pit
