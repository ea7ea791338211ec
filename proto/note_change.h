// For work that is due only when a value differs from the last one seen.
#pragma once

#include <utility>

namespace pitlink {

/// Stores `latest` in `seen`. True when they differed.
template <typename Seen, typename Latest>
[[nodiscard]] bool note_change(Seen& seen, Latest&& latest) {
  if (seen == latest) return false;
  seen = std::forward<Latest>(latest);
  return true;
}

}  // namespace pitlink
