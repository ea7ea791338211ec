// Decides when the session moves to another link. Not thread-safe.
//
// A move costs a key frame and about a tenth of a second, so it must be worth it. A link that falls
// silent is left at once. One that still works is left only when it is short of what the pictures
// want and another has clearly more, and each such move makes the next wait longer. A metered link
// is taken only when no free one will do, and is left as soon as one will.
#pragma once

#include <optional>

#include "proto/units.h"

namespace pitlink {

class LinkChoice {
 public:
  struct Option {
    bool metered = false;
    bool answering = false;
    std::optional<BitRate> capacity;  ///< Empty while it has not been measured.
    Time measured_at;
  };

  /// With less than this, the picture is no longer live and legible.
  static constexpr BitRate kWillDo{450};

  /// `wanted` is the pictures' ceiling. Returns the link to move to.
  [[nodiscard]] std::optional<std::size_t> choose(std::span<const Option> links, std::size_t in_use,
                                                  BitRate wanted, Time now);

  /// Whether another link could do better, so that measuring the others often is worth it.
  [[nodiscard]] static bool is_short(const Option& in_use, BitRate wanted);

 private:
  [[nodiscard]] static bool is_better(const Option& other, const Option& in_use, BitRate wanted);

  std::optional<std::size_t> candidate_;
  Time candidate_since_;
  Time moved_at_;
  Duration wait_{};  ///< For which a link has to be the better one.
};

}  // namespace pitlink
