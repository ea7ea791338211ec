#include "common/telemetry/channels/threshold.h"

#include <charconv>
#include <cmath>
#include <sstream>

#include "proto/lower_case.h"

namespace pitlink {
namespace {

// A double holds no more.
constexpr int kMostBits = 53;

template <typename T>
std::optional<T> number_in(std::string_view text) {
  T number{};
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc{} && stop == text.data() + text.size() ? std::optional(number)
                                                                   : std::nullopt;
}

}  // namespace

Threshold::Threshold(const Tile& tile, Level level, const Signal& signal)
    : low_(level == Level::kAlarm ? tile.low : tile.warn_low),
      high_(level == Level::kAlarm ? tile.high : tile.warn_high) {
  if (low_) low_ = signal.meant_by(*low_);
  if (high_) high_ = signal.meant_by(*high_);
  if (level != Level::kAlarm || tile.states.empty()) return;
  std::istringstream states(tile.states);
  for (std::string state; std::getline(states >> std::ws, state, ',');) {
    state.erase(state.find_last_not_of(' ') + 1);
    if (!state.empty() && !add_state(state, signal)) unknown_states_.push_back(state);
  }
}

bool Threshold::add_state(const std::string& state, const Signal& signal) {
  const auto before = states_.size();
  // Several values may have one name.
  for (const auto& [raw, name] : signal.value_names) {
    if (lower_case(name) == lower_case(state))
      states_.push_back(static_cast<double>(signal.value_of(static_cast<std::uint64_t>(raw))));
  }
  if (states_.size() > before) return true;
  if (const auto number = number_in<double>(state); number && std::isfinite(*number)) {
    states_.push_back(signal.meant_by(*number));
    return true;
  }
  if (!lower_case(state).starts_with("bit")) return false;
  const auto bit = number_in<int>(
      std::string_view(state).substr(std::min(state.find_first_not_of(' ', 3), state.size())));
  const bool counts_in_ones = signal.factor == 1 && signal.offset == 0 && signal.bits <= kMostBits;
  if (!bit || !counts_in_ones || *bit < 0 || *bit >= (signal.bits > 0 ? signal.bits : kMostBits))
    return false;
  bits_ |= std::uint64_t{1} << *bit;
  return true;
}

std::optional<double> Threshold::excess(double value) const {
  if (low_ && is_above(*low_, value)) return *low_ - value;
  if (high_ && is_above(value, *high_)) return value - *high_;
  const auto is_it = [value](double state) {
    return !is_above(value, state) && !is_above(state, value);
  };
  const bool has_bit = bits_ != 0 && (static_cast<std::uint64_t>(std::llround(value)) & bits_) != 0;
  // A state ranks like a value that is past its limit by as much again.
  return has_bit || std::ranges::any_of(states_, is_it) ? std::optional(scale()) : std::nullopt;
}

double Threshold::scale() const {
  const double span = low_ && high_ ? *high_ - *low_ : std::abs(low_.value_or(high_.value_or(0)));
  return span > 0 ? span : 1;
}

}  // namespace pitlink
