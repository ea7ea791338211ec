#include "common/telemetry/math/program.h"

#include <algorithm>
#include <cmath>

#include "common/sys/error.h"
#include "common/telemetry/math/expression_parser.h"

namespace pitlink {

MathProgram::MathProgram(MathPlan plan, std::vector<const Signal*> channels)
    : plan_(std::move(plan)), signals_(std::move(channels)) {
  if (plan_.definitions.empty()) return;
  for (const auto* signal : signals_) by_name_[signal->name] = signal;
  for (const auto& definition : plan_.definitions) {
    const auto formulas = formulas_.size();
    const auto slots = slots_.size();
    try {
      add(definition);
    } catch (const std::runtime_error& error) {
      problems_[definition.name] = error.what();
      formulas_.resize(formulas);
      slots_.resize(slots);
      std::erase_if(slot_of_, [&](const auto& entry) { return entry.second >= slots; });
    }
  }
  for (std::size_t index = 0; index < formulas_.size(); ++index) {
    for (const auto input : formulas_[index].inputs) slots_[input].readers.push_back(index);
    const auto& members = formulas_[index].members;
    for (std::size_t place = 0; place < members.size(); ++place)
      slots_[members[place]].memberships.emplace_back(index, place);
    needs_laps_ = needs_laps_ || formulas_[index].memory == Memory::kPerLap;
  }
}

void MathProgram::add(const MathDefinition& definition) {
  if (by_name_.contains(definition.name) || constants_.contains(definition.name))
    fail("there is a channel of that name already");
  ExpressionParser parser(*this, definition.expression);
  auto steps = parser.parse();
  if (const auto constant = constant_value(steps)) {
    if (!std::isfinite(*constant)) fail("the result is not a number");
    constants_[definition.name] = *constant;
    return;
  }
  const auto& output = outputs_.emplace_back(
      Signal{.name = definition.name,
             .unit = definition.unit.empty() ? parser.unit() : definition.unit,
             .type = Signal::Type::kFloat});
  slot_of_[&output] = add_formula({.steps = std::move(steps), .output = &output});
  by_name_[output.name] = signals_.emplace_back(&output);
}

std::size_t MathProgram::slot_for(const Signal& signal) {
  const auto [entry, fresh] = slot_of_.try_emplace(&signal, slots_.size());
  if (fresh) slots_.push_back({.signal = &signal});
  return entry->second;
}

std::size_t MathProgram::add_formula(Formula formula) {
  for (const auto& step : formula.steps) {
    if (step.kind == Formula::Step::Kind::kSlot) formula.inputs.push_back(step.index);
  }
  std::ranges::sort(formula.inputs);
  formula.inputs.erase(std::ranges::unique(formula.inputs).begin(), formula.inputs.end());
  std::ranges::copy_if(formula.members, std::back_inserter(formula.computed_members),
                       [&](std::size_t member) { return slots_[member].formula.has_value(); });
  const auto accumulates = [&](std::size_t slot) {
    const auto source = slots_[slot].formula;
    return source && formulas_[*source].accumulates;
  };
  formula.accumulates = formula.memory == Memory::kIntegral || formula.memory == Memory::kPerLap ||
                        std::ranges::any_of(formula.inputs, accumulates) ||
                        std::ranges::any_of(formula.members, accumulates);
  formula.slot = slots_.size();
  slots_.push_back({.signal = formula.output, .formula = formulas_.size()});
  return formulas_.emplace_back(std::move(formula)).slot;
}

bool MathProgram::computes(const Signal& signal) const {
  const auto found = slot_of_.find(&signal);
  return found != slot_of_.end() && slots_[found->second].formula;
}

std::vector<std::size_t> MathProgram::slots_behind(const Signal& output) const {
  if (!computes(output)) return {};
  std::vector<std::size_t> found{slot_of_.at(&output)};
  std::vector<bool> seen(slots_.size());
  for (std::size_t next = 0; next < found.size(); ++next) {
    const auto formula = slots_[found[next]].formula;
    if (!formula) continue;
    for (const auto* slots : {&formulas_[*formula].inputs, &formulas_[*formula].members}) {
      for (const auto input : *slots) {
        if (!seen[input]) found.push_back(input);
        seen[input] = true;
      }
    }
  }
  return found;
}

std::vector<const Signal*> MathProgram::sources_of(const Signal& output) const {
  std::vector<const Signal*> sources;
  for (const auto slot : slots_behind(output)) {
    if (!slots_[slot].formula) sources.push_back(slots_[slot].signal);
  }
  return sources;
}

bool MathProgram::remembers() const {
  return std::ranges::any_of(
      formulas_, [](const Formula& formula) { return formula.memory != Memory::kNone; });
}

bool MathProgram::is_per_lap(const Signal& output) const {
  return std::ranges::any_of(slots_behind(output), [&](std::size_t slot) {
    const auto formula = slots_[slot].formula;
    return formula && formulas_[*formula].memory == Memory::kPerLap;
  });
}

}  // namespace pitlink
