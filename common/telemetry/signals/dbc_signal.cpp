#include "common/telemetry/signals/dbc_signal.h"

#include "common/sys/error.h"

namespace pitlink {
namespace {

/// As in "0|16@1+".
void read_bit_field(DbcScanner& in, Signal& signal) {
  const auto start = in.whole();
  in.expect('|');
  const auto bits = in.whole();
  if (start < 0 || start > 16'000 || bits < 1 || bits > 64)
    fail("a signal has 1 to 64 bits, within its message");
  signal.start_bit = static_cast<int>(start);
  signal.bits = static_cast<int>(bits);
  in.expect('@');
  // SavvyCAN marks floats here: 2 and 3 in Motorola's order, and 5 and 6 in Intel's.
  const auto order = in.whole();
  if (order < 0 || order == 4 || order > 6) fail("expected 0 or 1 after \"@\"");
  signal.motorola = order == 0 || order == 2 || order == 3;
  if (in.take('-')) {
    signal.type = Signal::Type::kSigned;
  } else {
    in.expect('+');
  }
  if (order < 2) return;
  if (bits != 32 && bits != 64) fail("a float has 32 or 64 bits");
  signal.type = Signal::Type::kFloat;
}

}  // namespace

SignalLine read_signal_line(DbcScanner& in) {
  Signal signal{std::string(in.loose_name())};
  const auto role = in.take(':') ? "" : std::string(in.name());
  if (!role.empty()) in.expect(':');
  // Some files have a small "m" for the multiplexer itself.
  const bool is_selector = role == "M" || role == "m";
  if (role.starts_with('m') && !is_selector) {
    const auto value =
        static_cast<std::uint64_t>(DbcScanner(std::string_view(role).substr(1)).whole());
    signal.selected_by = {{value, value}};
  } else if (!role.empty() && !is_selector) {
    fail("expected \":\", \"M\", or \"m\" and a number, after the signal's name");
  }
  read_bit_field(in, signal);
  in.expect('(');
  signal.factor = in.number();
  in.expect(',');
  signal.offset = in.number();
  in.expect(')');
  if (in.take('[')) in.skip_past(']');
  if (!in.at_end()) signal.unit = in.quoted();
  return {std::move(signal), is_selector};
}

std::string why_never_decoded(const CanMessage& message, const Signal& signal,
                              std::optional<std::int64_t> message_bytes) {
  constexpr int kLongestFrame = 64;
  if (signal.bytes_needed() > kLongestFrame)
    return fmt::format("{} lies beyond the {} bytes that a frame can have", signal.name,
                       kLongestFrame);
  if (message_bytes && signal.bytes_needed() > *message_bytes)
    return fmt::format(
        "{} lies beyond the {} bytes of its message (check its start bit and byte order)",
        signal.name, *message_bytes);
  const auto* selected = &signal;
  for (int depth = 0; selected->selector; ++depth) {
    const auto& selector = message.channels.at(*selected->selector);
    if (&selector == selected || depth == 16)
      return fmt::format("{} never appears: it has no multiplexer (mark one with \"M\")",
                         signal.name);
    const auto is_in_reach = [&](const auto& range) {
      return selector.bits == 64 || range.first >> selector.bits == 0;
    };
    if (depth == 0 && std::ranges::none_of(signal.selected_by, is_in_reach))
      return fmt::format("{} never appears: its multiplexer has only {} bits", signal.name,
                         selector.bits);
    selected = &selector;
  }
  return "";
}

}  // namespace pitlink
