#include "proto/capacity.h"

#include <cmath>

namespace pitlink {
namespace {

// Old samples fade with busy time, so a fade is seen within a few frames, and with plain time,
// so that small pictures on a link that has recovered soon outweigh them.
constexpr double kBusyMemorySeconds = 0.3;
constexpr double kMemorySeconds = 0.5;
// Slower than the slowest useful radio is a stall, which says nothing about speed.
constexpr BitRate kSlowest{30};
// A car comes back at the very edge of the range. One small picture measures the link in a few
// milliseconds if it is good, while a large one would block a bad one for most of a second.
constexpr BitRate kGuessAfterOutage{300};
constexpr BitRate kFastest{200'000};

}  // namespace

// The estimate is a sum of bits over a sum of busy time, in which old samples fade.
//
// The link was busy with these bytes from the moment that they could have started, or from the end
// of the bytes before them, until they arrived. Idle time between two pictures never counts, so a
// sender that uses a tenth of the link still measures all of it. A stall would look like a very
// slow link, and keep the picture small long after it had ended; so one sample's busy time is
// capped at a few times what the recent speed explains. A real fade passes that cap within two or
// three samples.
void Capacity::add(std::size_t bytes, Time earliest, Time arrived) {
  const auto start = measured_ ? std::max(earliest, last_arrival_) : earliest;
  auto busy = std::max(arrived - start, kFastest.time_for(bytes));
  const auto speed = peak_kbit_.known() ? peak() : kSlowest;
  busy = std::min(busy, std::max(4 * speed.time_for(bytes), 2 * estimate().time_for(bytes)) + 30ms);
  const auto since = measured_ ? std::clamp<Duration>(arrived - last_arrival_, 0us, 1s) : 0us;
  const double kept =
      std::exp(-to_seconds(busy) / kBusyMemorySeconds - to_seconds(since) / kMemorySeconds);
  kbits_ = kbits_ * kept + static_cast<double>(bytes) / 125;
  busy_seconds_ = busy_seconds_ * kept + to_seconds(busy);
  last_arrival_ = arrived;
  measured_ = true;
  peak_kbit_.add(estimate().kbit, arrived);
}

void Capacity::restart() {
  const double guess =
      peak_kbit_.known() ? std::min(peak().kbit, kGuessAfterOutage.kbit) : kFirstGuess.kbit;
  kbits_ = guess * kGuessSeconds;
  busy_seconds_ = kGuessSeconds;
  measured_ = false;
}

void Capacity::change_path(BitRate probed) {
  // A probe is short, and may have been lucky.
  constexpr double kTrust = 0.5;
  *this = {};
  if (probed.kbit > 0)
    kbits_ = std::min(kTrust * probed.kbit, 8 * kFirstGuess.kbit) * kGuessSeconds;
}

BitRate Capacity::estimate() const {
  return {std::clamp(kbits_ / busy_seconds_, kSlowest.kbit, kFastest.kbit)};
}

}  // namespace pitlink
