#include "common/telemetry/math/formula.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace pitlink {
namespace {

using Numbers = std::span<const double>;

constexpr double truth(bool holds) { return holds ? 1 : 0; }
double sum_of(Numbers x) { return std::accumulate(x.begin(), x.end(), 0.0); }

constexpr bool differ(double one, double other) {
  return is_above(one, other) || is_above(other, one);
}

/// No number where a double cannot hold every bit.
template <typename Combine>
double on_bits(Numbers x, Combine combine) {
  constexpr double kExactUpTo = 0x1p53;
  const bool exact = std::abs(x[0]) < kExactUpTo && std::abs(x[1]) < kExactUpTo;
  return exact ? static_cast<double>(combine(std::llround(x[0]), std::llround(x[1]))) : NAN;
}

double shifted(double bits, double left_by) {
  return std::floor(std::round(bits) * std::exp2(std::round(left_by)));
}

constexpr auto kOperations = std::to_array<Operation>({
    {"+", 2, [](Numbers x) { return x[0] + x[1]; }, true},
    {"-", 2, [](Numbers x) { return x[0] - x[1]; }, true},
    {"*", 2, [](Numbers x) { return x[0] * x[1]; }},
    {"/", 2, [](Numbers x) { return x[0] / x[1]; }},
    {"%", 2, [](Numbers x) { return std::fmod(x[0], x[1]); }},
    {"^", 2, [](Numbers x) { return std::pow(x[0], x[1]); }},
    {"<", 2, [](Numbers x) { return truth(is_above(x[1], x[0])); }},
    {"<=", 2, [](Numbers x) { return truth(!is_above(x[0], x[1])); }},
    {">", 2, [](Numbers x) { return truth(is_above(x[0], x[1])); }},
    {">=", 2, [](Numbers x) { return truth(!is_above(x[1], x[0])); }},
    {"==", 2, [](Numbers x) { return truth(!differ(x[0], x[1])); }},
    {"!=", 2, [](Numbers x) { return truth(differ(x[0], x[1])); }},
    {"&", 2, [](Numbers x) { return on_bits(x, std::bit_and()); }},
    {"|", 2, [](Numbers x) { return on_bits(x, std::bit_or()); }},
    {"xor", 2, [](Numbers x) { return on_bits(x, std::bit_xor()); }},
    {"~", 1, [](Numbers x) { return -std::round(x[0]) - 1; }},
    {"<<", 2, [](Numbers x) { return shifted(x[0], x[1]); }},
    {">>", 2, [](Numbers x) { return shifted(x[0], -x[1]); }},
    {"bit", 2, [](Numbers x) { return std::abs(std::fmod(shifted(x[0], -x[1]), 2)); }},
    {"&&", 2, [](Numbers x) { return truth(x[0] != 0 && x[1] != 0); }},
    {"||", 2, [](Numbers x) { return truth(x[0] != 0 || x[1] != 0); }},
    {"neg", 1, [](Numbers x) { return -x[0]; }, true},
    {"not", 1, [](Numbers x) { return truth(x[0] == 0); }},
    {"if", 3, [](Numbers x) { return x[0] != 0 ? x[1] : x[2]; }},
    {"abs", 1, [](Numbers x) { return std::abs(x[0]); }, true},
    {"round", 1, [](Numbers x) { return std::round(x[0]); }, true},
    {"floor", 1, [](Numbers x) { return std::floor(x[0]); }, true},
    {"sqrt", 1, [](Numbers x) { return std::sqrt(x[0]); }},
    {"exp", 1, [](Numbers x) { return std::exp(x[0]); }},
    {"ln", 1, [](Numbers x) { return std::log(x[0]); }},
    {"sin", 1, [](Numbers x) { return std::sin(x[0]); }},
    {"cos", 1, [](Numbers x) { return std::cos(x[0]); }},
    {"tan", 1, [](Numbers x) { return std::tan(x[0]); }},
    {"atan2", 2, [](Numbers x) { return std::atan2(x[0], x[1]); }},
    {.name = "min",
     .apply = [](Numbers x) { return std::ranges::min(x); },
     .keeps_unit = true,
     .gathering = Gathering::kLeast},
    {.name = "max",
     .apply = [](Numbers x) { return std::ranges::max(x); },
     .keeps_unit = true,
     .gathering = Gathering::kMost},
    {.name = "sum", .apply = sum_of, .keeps_unit = true, .gathering = Gathering::kSum},
    {.name = "mean",
     .apply = [](Numbers x) { return sum_of(x) / static_cast<double>(x.size()); },
     .keeps_unit = true,
     .gathering = Gathering::kMean},
    {.name = "count",
     .apply = [](Numbers x) { return static_cast<double>(x.size()); },
     .gathering = Gathering::kCount},
    {.name = "smooth", .arguments = 2, .keeps_unit = true, .memory = Memory::kSmooth},
    {.name = "rate", .memory = Memory::kRate},
    {.name = "integral", .memory = Memory::kIntegral},
    {.name = "per_lap", .keeps_unit = true, .memory = Memory::kPerLap},
});

}  // namespace

const Operation* find_operation(std::string_view name) {
  const auto* found = std::ranges::find(kOperations, name, &Operation::name);
  return found == kOperations.end() ? nullptr : found;
}

double evaluate(std::span<const Formula::Step> steps, std::span<const double> values,
                std::vector<double>& stack) {
  if (stack.size() < steps.size()) stack.resize(steps.size());
  std::size_t used = 0;
  for (const auto& step : steps) {
    if (step.kind == Formula::Step::Kind::kOperation) {
      used -= step.index;
      const auto numbers = std::span(stack).subspan(used, step.index);
      // A comparison or `min` would make a number of what is none. Only `if` may pass one by.
      const auto needed = step.operation->name == "if" ? numbers.first(1) : numbers;
      const bool known = std::ranges::none_of(needed, [](double x) { return std::isnan(x); });
      stack[used] = known ? step.operation->apply(numbers) : NAN;
    } else {
      stack[used] = step.kind == Formula::Step::Kind::kSlot ? values[step.index] : step.number;
    }
    ++used;
  }
  return stack[0];
}

}  // namespace pitlink
