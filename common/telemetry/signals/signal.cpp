#include "common/telemetry/signals/signal.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "proto/lower_case.h"

namespace pitlink {

int Signal::bytes_needed() const { return ((motorola ? start_bit ^ 7 : start_bit) + bits + 7) / 8; }

std::optional<std::uint64_t> Signal::raw_in(ByteView data) const {
  // Counted from the top of byte 0, Motorola's bits follow each other too.
  const int first = motorola ? start_bit ^ 7 : start_bit;
  if (first + bits > 8 * std::ssize(data)) return std::nullopt;
  std::uint64_t raw = 0;
  for (int done = 0; done < bits;) {
    const int at = first + done;
    const int count = std::min(8 - at % 8, bits - done);
    const std::uint64_t piece =
        data[at / 8] >> (motorola ? 8 - at % 8 - count : at % 8) & ((1U << count) - 1);
    raw = motorola ? raw << count | piece : raw | piece << done;
    done += count;
  }
  return raw;
}

Value Signal::value_of(std::uint64_t raw) const {
  auto number = static_cast<Value>(raw);
  if (type == Type::kSigned)
    number = static_cast<Value>(static_cast<std::int64_t>(raw << (64 - bits)) >> (64 - bits));
  if (type == Type::kFloat)
    number = bits == 32 ? std::bit_cast<float>(static_cast<std::uint32_t>(raw))
                        : std::bit_cast<double>(raw);
  if (factor == 1 && offset == 0) return number;
  const Value scaled = number * factor;
  // A factor such as 0.1 is not exact, and where the offset cancels the rest its error would show.
  if (offset == 0 || !std::isfinite(scaled) || std::abs(scaled + offset) > std::abs(scaled) / 2)
    return scaled + offset;
  const Value digits = std::floor(std::log10(std::max(std::abs(scaled), 1e-200L)));
  const Value grain = std::pow(10.0L, 13 - digits);
  return std::round((scaled + offset) * grain) / grain + 0.0L;
}

double Signal::meant_by(double number) const {
  if (type == Type::kFloat) {
    const bool is_single = bits == 32 && factor == 1 && offset == 0 && std::abs(number) < 3e38;
    return is_single ? static_cast<float>(number) : number;
  }
  const double raw = (number - offset) / factor;
  if (bits == 0 || !(std::abs(raw) < 1e15) || std::abs(raw - std::round(raw)) > 0.005)
    return number;
  if (raw < -0.5 && type == Type::kUnsigned) return number;
  const auto value = static_cast<double>(value_of(static_cast<std::uint64_t>(std::llround(raw))));
  return std::abs(value - number) < std::abs(factor) / 2 ? value : number;
}

std::optional<double> Signal::value_named(std::string_view state) const {
  for (const auto& [raw, named] : value_names) {
    if (lower_case(named) == lower_case(state))
      return static_cast<double>(value_of(static_cast<std::uint64_t>(raw)));
  }
  return std::nullopt;
}

std::string Signal::text_of(double value) const {
  if (const double raw = (value - offset) / factor; std::abs(raw) < 9e18) {
    if (const auto named = value_names.find(std::llround(raw)); named != value_names.end())
      return named->second;
  }
  if (type == Type::kFloat || std::abs(value) >= 1e9) return fmt::format("{:.5g}", value);
  const auto is_whole = [](double number) { return std::abs(number - std::round(number)) < 1e-9; };
  int decimals = 0;
  for (int scale = 1; decimals < 7; scale *= 10) {
    const bool exact = is_whole(factor * scale) && is_whole(offset * scale);
    // Past three digits of the step, the rest is of no use to anyone.
    if (exact || std::abs(factor) * scale >= 10) break;
    ++decimals;
  }
  return fmt::format("{:.{}f}", value, decimals);
}

std::optional<Value> CanMessage::decode(const Signal& signal, ByteView data) const {
  const auto* selected = &signal;
  // The count ends a file's circle of selectors.
  for (std::size_t depth = 0; selected->selector; ++depth) {
    const auto& selector = channels.at(*selected->selector);
    const auto choice = selector.raw_in(data);
    const auto holds_it = [&](const auto& range) {
      return *choice >= range.first && *choice <= range.second;
    };
    if (!choice || depth == 16 || std::ranges::none_of(selected->selected_by, holds_it))
      return std::nullopt;
    selected = &selector;
  }
  const auto raw = signal.raw_in(data);
  return raw ? std::optional(signal.value_of(*raw)) : std::nullopt;
}

}  // namespace pitlink
