#include "common/telemetry/math/expression_parser.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <numbers>

#include "common/sys/error.h"
#include "common/telemetry/math/names.h"
#include "proto/lower_case.h"
#include "proto/plain_text.h"

namespace pitlink {
namespace {

using StepKind = Formula::Step::Kind;

constexpr std::size_t kLongestExpression = 4000;
constexpr int kDeepestNesting = 60;
constexpr double kLongestSmoothingSeconds = 600;

// From the loosest to the tightest. A sign stands before any that it begins with.
constexpr std::array<std::array<std::string_view, 6>, 8> kLevels{
    {{"||"},
     {"&&"},
     {"<=", ">=", "==", "!=", "<", ">"},
     {"|"},
     {"&"},
     {"<<", ">>"},
     {"+", "-"},
     {"*", "/", "%"}}};

bool is_number(std::string_view text) {
  double number = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc{} && stop == text.data() + text.size();
}

}  // namespace

std::optional<double> constant_value(std::span<const Formula::Step> steps) {
  if (std::ranges::count(steps, StepKind::kSlot, &Formula::Step::kind) > 0) return std::nullopt;
  std::vector<double> stack;
  return evaluate(steps, {}, stack);
}

std::vector<Formula::Step> ExpressionParser::parse() {
  if (text_.size() > kLongestExpression)
    fail("an expression may have up to {} characters", kLongestExpression);
  read_choice();
  skip_blanks();
  if (at_ == text_.size()) return std::move(steps_);
  refuse(at_, text_[at_] == '='   ? "a comparison is written =="
              : text_[at_] == ',' ? "expected an operator (decimals take a point)"
              : text_[at_] == ')' ? "this bracket closes nothing"
                                  : "expected an operator");
}

void ExpressionParser::read_choice() {
  if (++depth_ > kDeepestNesting) refuse(at_, "this is nested too deeply");
  read_binary(0);
  if (take("?")) {
    read_choice();
    expect(":");
    read_choice();
    push("if", 3);
  }
  --depth_;
}

void ExpressionParser::read_binary(std::size_t level) {
  if (level == kLevels.size()) return read_signed();
  read_binary(level + 1);
  const auto& signs = kLevels.at(level);
  for (int count = 0;; ++count) {
    skip_blanks();
    const auto place = at_;
    const auto rest = text_.substr(at_);
    if (signs[0].size() == 1 && (rest.starts_with("&&") || rest.starts_with("||"))) return;
    const auto* sign =
        std::ranges::find_if(signs, [&](auto each) { return !each.empty() && take(each); });
    if (sign == signs.end()) return;
    // 1 < x < 5 would compare a truth with 5, and always hold.
    if (count > 0 && signs[0] == "<=") refuse(place, "join two comparisons with &&");
    read_binary(level + 1);
    if (signs[0] == "<=") fit_to_resolution();
    push(*sign, 2);
  }
}

const Signal* ExpressionParser::signal_of(const Formula::Step& step) const {
  return step.kind == StepKind::kSlot ? program_.slots_[step.index].signal : nullptr;
}

void ExpressionParser::fit_to_resolution() {
  auto* number = &steps_.back();
  auto* channel = &steps_.end()[-2];
  if (number->kind != StepKind::kNumber) std::swap(number, channel);
  if (const auto* signal = signal_of(*channel);
      signal != nullptr && number->kind == StepKind::kNumber)
    number->number = signal->meant_by(number->number);
}

void ExpressionParser::read_signed() {
  if (++depth_ > kDeepestNesting) refuse(at_, "this is nested too deeply");
  if (take("-")) {
    read_signed();
    if (steps_.back().kind == StepKind::kNumber) {
      steps_.back().number *= -1;
    } else {
      push("neg", 1);
    }
  } else if (take("~")) {
    read_signed();
    push("~", 1);
  } else if (take("!")) {
    read_signed();
    push("not", 1);
  } else if (take("+")) {
    read_signed();
  } else {
    read_operand();
    if (take("^")) {
      read_signed();
      push("^", 2);
    }
  }
  --depth_;
}

void ExpressionParser::read_operand() {
  if (take("(")) {
    read_choice();
    return expect(")");
  }
  const auto place = at_;
  const auto rest = text_.substr(at_);
  if (take("\"")) {
    const auto name = rest.substr(1, rest.find('"', 1) - 1);
    at_ += name.size();
    expect("\"");
    return read_name(name, place);
  }
  const auto name =
      rest.substr(0, std::ranges::find_if_not(rest, is_channel_letter) - rest.begin());
  if (name.empty()) refuse(place, "expected a channel, a number or a bracket");
  if ((is_decimal_digit(name[0]) || name[0] == '.') && !program_.by_name_.contains(name)) {
    double number = 0;
    const bool is_hex = lower_case(name).starts_with("0x");
    const auto digits = rest.substr(is_hex ? 2 : 0);
    const auto [stop, error] =
        std::from_chars(digits.data(), digits.data() + digits.size(), number,
                        is_hex ? std::chars_format::hex : std::chars_format::general);
    if (error != std::errc{}) refuse(place, "this is no number");
    at_ += static_cast<std::size_t>(stop - rest.data());
    return steps_.push_back({.number = number});
  }
  at_ += name.size();
  if (take("(")) return read_call(name, place);
  read_name(name, place);
}

void ExpressionParser::read_name(std::string_view name, std::size_t place) {
  if (const auto signal = program_.by_name_.find(name); signal != program_.by_name_.end())
    return push(*signal->second);
  if (const auto constant = program_.constants_.find(name); constant != program_.constants_.end())
    return steps_.push_back({.number = constant->second});
  if (name == "pi") return steps_.push_back({.number = std::numbers::pi});
  // As in Inverter.State == "FAULT".
  const auto* compared = steps_.empty() ? nullptr : signal_of(steps_.back());
  if (const auto state = compared != nullptr ? compared->value_named(name) : std::nullopt)
    return steps_.push_back({.number = *state});
  refuse(place, fmt::format("there is no channel \"{}\"{}", plain_text(name, 200), hint_for(name)));
}

std::string ExpressionParser::hint_for(std::string_view name) const {
  if (program_.problems_.contains(std::string(name))) return " (its own expression is wrong)";
  if (std::ranges::count(program_.plan_.definitions, name, &MathDefinition::name) > 0)
    return " yet (a computed channel can use only those before it)";
  const auto wanted = lower_case(own_name(name));
  for (const auto* signal : program_.signals_) {
    if (lower_case(own_name(signal->name)) == wanted) return " (" + signal->name + "?)";
  }
  return text_.substr(at_).starts_with('*') ? " (* gathers only in min, max, mean, sum and count)"
                                            : "";
}

void ExpressionParser::read_call(std::string_view name, std::size_t place) {
  const auto* operation = find_operation(name);
  if (operation == nullptr) {
    refuse(place, fmt::format("there is no function \"{}\" (there are min, max, mean, sum, smooth, "
                              "rate, integral, per_lap, if, abs, sqrt and more)",
                              name));
  }
  if (operation->gathering != Gathering::kNone) return read_group(*operation);
  const auto first_step = steps_.size();
  auto last_argument = first_step;
  std::size_t count = 0;
  do {
    last_argument = steps_.size();
    read_choice();
    ++count;
  } while (take(","));
  expect(")");
  if (count != operation->arguments) {
    refuse(place, operation->memory == Memory::kSmooth
                      ? "smooth takes a value and a time in seconds"
                      : fmt::format("{} takes {} {}, not {}", name, operation->arguments,
                                    operation->arguments == 1 ? "value" : "values", count));
  }
  if (operation->memory == Memory::kNone) return push(name, count);
  split_off(*operation, first_step, last_argument, place);
}

// What patterns gather makes a group, and so does a list of nothing but channels. Any other value
// is needed: max(Pack.Amps, 0) must not be 0 for a dead sensor.
void ExpressionParser::read_group(const Operation& operation) {
  const auto first_step = std::ssize(steps_);
  Formula group{.gathering = operation.gathering};
  do {
    const auto gathered = read_pattern();
    for (const auto* signal : gathered) {
      group.members.push_back(program_.slot_for(*signal));
      units_.insert(signal->unit);
    }
    if (gathered.empty()) {
      read_choice();
      ++group.others;
    }
  } while (take(","));
  expect(")");
  const auto others = std::span(steps_).subspan(static_cast<std::size_t>(first_step));
  const auto is_channel = [this](const auto& step) { return signal_of(step) != nullptr; };
  if (std::ranges::all_of(others, is_channel)) {
    for (const auto& step : others) group.members.push_back(step.index);
    group.others = 0;
  } else if (group.members.empty()) {
    return push(operation.name, group.others);
  } else {
    group.steps.assign(others.begin(), others.end());
  }
  steps_.erase(steps_.begin() + first_step, steps_.end());
  steps_.push_back({.kind = StepKind::kSlot, .index = program_.add_formula(std::move(group))});
  keeps_unit_ = keeps_unit_ && operation.keeps_unit;
}

// `*` also multiplies. It gathers where it is part of a whole argument that is no product of known
// names: max(Cell*) and max(M*.Volts) gather, and max(Pack.Volts*2, 0) does not.
std::vector<const Signal*> ExpressionParser::read_pattern() {
  const auto start = at_;
  const auto take_word = [this] {
    skip_blanks();
    const auto from = at_;
    while (at_ < text_.size() && (is_channel_letter(text_[at_]) || text_[at_] == '*')) ++at_;
    return text_.substr(from, at_ - from);
  };
  const auto first = take_word();
  std::string pattern(first);
  while (take("!")) pattern.append(" !").append(take_word());
  skip_blanks();
  const bool whole = at_ == text_.size() || text_[at_] == ',' || text_[at_] == ')';
  if (!whole || !is_pattern(first) || is_product(first)) {
    at_ = start;
    return {};
  }
  auto signals = gather(pattern, program_.signals_);
  if (signals.empty())
    refuse(text_.find(first, start), fmt::format("no channel matches \"{}\"", pattern));
  return signals;
}

bool ExpressionParser::is_product(std::string_view text) const {
  while (true) {
    const auto factor = text.substr(0, text.find('*'));
    if (!program_.by_name_.contains(factor) && !program_.constants_.contains(factor) &&
        factor != "pi" && !is_number(factor))
      return false;
    if (factor.size() == text.size()) return true;
    text.remove_prefix(factor.size() + 1);
  }
}

void ExpressionParser::split_off(const Operation& operation, std::size_t first_step,
                                 std::size_t last_argument, std::size_t place) {
  Formula formula{.memory = operation.memory};
  if (operation.memory == Memory::kSmooth) {
    const double seconds = constant_value(std::span(steps_).subspan(last_argument)).value_or(0);
    const bool fits = seconds >= 1e-6 && seconds <= kLongestSmoothingSeconds;
    if (!fits) {
      refuse(place, fmt::format("the time of smooth is a number of seconds, above 0 and up to {}",
                                kLongestSmoothingSeconds));
    }
    formula.window = from_seconds(seconds);
    steps_.resize(last_argument);
  }
  formula.steps.assign(steps_.begin() + static_cast<std::ptrdiff_t>(first_step), steps_.end());
  if (constant_value(formula.steps))
    refuse(place, fmt::format("{} needs a channel to work on", operation.name));
  steps_.resize(first_step);
  steps_.push_back({.kind = StepKind::kSlot, .index = program_.add_formula(std::move(formula))});
  keeps_unit_ = keeps_unit_ && operation.keeps_unit;
}

void ExpressionParser::push(const Signal& signal) {
  steps_.push_back({.kind = StepKind::kSlot, .index = program_.slot_for(signal)});
  units_.insert(signal.unit);
}

void ExpressionParser::push(std::string_view operation, std::size_t count) {
  const auto* found = find_operation(operation);
  // An offset may well change the unit, as from kelvin to degrees.
  const bool has_number = count == 2 && (steps_.back().kind == StepKind::kNumber ||
                                         steps_.end()[-2].kind == StepKind::kNumber);
  steps_.push_back({.kind = StepKind::kOperation, .index = count, .operation = found});
  keeps_unit_ = keeps_unit_ && found->keeps_unit && !has_number;
}

bool ExpressionParser::take(std::string_view sign) {
  skip_blanks();
  if (!text_.substr(at_).starts_with(sign)) return false;
  at_ += sign.size();
  return true;
}

void ExpressionParser::expect(std::string_view sign) {
  if (!take(sign)) refuse(at_, fmt::format("expected {}", sign));
}

void ExpressionParser::skip_blanks() {
  at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size());
}

void ExpressionParser::refuse(std::size_t place, const std::string& why) const {
  if (place >= text_.size()) fail("at the end, character {}: {}", place + 1, why);
  fail("at character {} (\"{}\"): {}", place + 1, plain_text(text_.substr(place), 16), why);
}

}  // namespace pitlink
