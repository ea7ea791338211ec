// Which of an .ld channel's evenly spaced slots takes each new value. Any thread.
#pragma once

#include <algorithm>
#include <array>

#include "proto/units.h"

namespace pitlink::pit {

constexpr std::array kLdRates{1, 2, 5, 10, 20, 25, 50, 100, 200, 250, 500, 1000};

struct LdSlots {
  int rate_hz = 1;
  std::int64_t last = -1;
  std::int64_t overwritten = 0;  ///< Values that got no slot of their own.

  /// The first at or after `at`. Where the value before has that, the next one, if that is at most
  /// 20 ms later; so jitter costs nothing.
  std::int64_t take(Duration at) {
    const auto own = std::max<std::int64_t>((at.count() * rate_hz + 999'999) / 1'000'000, 0);
    const auto latest = own + rate_hz / 50;
    if (at > 0us && last >= latest) ++overwritten;
    last = at <= 0us ? 0 : std::max(own, std::min(last + 1, latest));
    return last;
  }
};

}  // namespace pitlink::pit
