// One channel of data, and how it lies in a CAN frame.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "proto/units.h"

namespace pitlink {

/// Wide enough for every 64-bit integer.
using Value = long double;

struct Signal {
  enum class Type : std::uint8_t { kUnsigned, kSigned, kFloat };

  std::string name;  ///< "Message.Signal", once its file has been read.
  std::string unit;
  int start_bit = 0;  ///< The lowest for Intel's order, and the highest for Motorola's.
  int bits = 0;
  bool motorola = false;
  Type type = Type::kUnsigned;
  double factor = 1;
  double offset = 0;
  std::map<std::int64_t, std::string> value_names;  ///< By raw value.

  /// Of a multiplexed signal: the place in its message of the one that selects it, and the ranges
  /// of that one's raw value which do.
  std::optional<std::size_t> selector;
  std::vector<std::pair<std::uint64_t, std::uint64_t>> selected_by;

  bool is_multiplexer = false;

  [[nodiscard]] int bytes_needed() const;
  /// Empty when the frame is too short to hold it.
  [[nodiscard]] std::optional<std::uint64_t> raw_in(ByteView data) const;
  [[nodiscard]] Value value_of(std::uint64_t raw) const;
  /// The value of this signal that a typed number stands for, though the two differ by a rounding:
  /// 126 times 0.1 for 12.6. The number itself where it lies between two values.
  [[nodiscard]] double meant_by(double number) const;
  /// The value that has this name, in any letter case.
  [[nodiscard]] std::optional<double> value_named(std::string_view state) const;
  /// The value's name, or the number to as many decimals as it has.
  [[nodiscard]] std::string text_of(double value) const;
};

/// By more than arithmetic's own rounding.
[[nodiscard]] constexpr bool is_above(double one, double other) {
  return one > other + 1e-14 * (other < 0 ? -other : other);
}

struct CanMessage {
  std::uint32_t full_id = 0;
  std::string name;
  std::vector<Signal> channels;  ///< The DBC's signals. Qt takes that word for itself.
  bool j1939 = false;  ///< A frame fits it whatever its priority, and perhaps whatever its sender.

  /// Empty, too, when the multiplexers select other signals.
  [[nodiscard]] std::optional<Value> decode(const Signal& signal, ByteView data) const;
};

}  // namespace pitlink
