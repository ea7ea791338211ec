// An expression in the form that is run: steps on a stack of numbers. Any thread.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "common/telemetry/signals/signal.h"

namespace pitlink {

/// What a formula does with the past of its value.
enum class Memory : std::uint8_t { kNone, kSmooth, kRate, kIntegral, kPerLap };

/// What a formula makes of the members of a group.
enum class Gathering : std::uint8_t { kNone, kLeast, kMost, kSum, kMean, kCount };

/// A function or an operator.
struct Operation {
  std::string_view name;
  std::size_t arguments = 1;  ///< One that gathers takes any number, and patterns.
  double (*apply)(std::span<const double>) = nullptr;
  bool keeps_unit = false;
  Memory memory = Memory::kNone;
  Gathering gathering = Gathering::kNone;
};

/// Null when there is none of that name. Operators go by their signs, "neg" and "not".
[[nodiscard]] const Operation* find_operation(std::string_view name);

/// A call that remembers, such as `rate(x)`, is a formula of its own, so that it moves on only with
/// the frames that bring its own inputs. So is a group, such as `min(Cell*)`.
struct Formula {
  struct Step {
    enum class Kind : std::uint8_t { kNumber, kSlot, kOperation };

    Kind kind = Kind::kNumber;
    double number = 0;
    std::size_t index = 0;  ///< The slot, or how many numbers the operation takes.
    const Operation* operation = nullptr;
  };

  std::vector<Step> steps;
  Memory memory = Memory::kNone;
  Duration window{};                ///< Of smoothing.
  std::size_t slot = 0;             ///< Where its value goes.
  std::vector<std::size_t> inputs;  ///< The slots that its steps read, and cannot do without.
  Gathering gathering = Gathering::kNone;
  std::vector<std::size_t> members;  ///< The slots of a group, any of which may be missing.
  std::vector<std::size_t> computed_members;  ///< Those that may lack something themselves.
  std::size_t others = 0;                     ///< How many values its steps add to those.
  const Signal* output = nullptr;             ///< Null for a part of another.
  bool accumulates = false;  ///< It, or an input, needs every sample since the start.
};

/// `stack` is scratch space.
[[nodiscard]] double evaluate(std::span<const Formula::Step> steps, std::span<const double> values,
                              std::vector<double>& stack);

}  // namespace pitlink
