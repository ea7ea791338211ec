#include "common/telemetry/math/computed_channels.h"

#include <cmath>

namespace pitlink {

ComputedChannels::ComputedChannels(std::shared_ptr<const MathProgram> program, Samples samples)
    : program_(std::move(program)),
      samples_(samples),
      values_(program_->slots_.size()),
      stamps_(program_->slots_.size()),
      paces_(program_->slots_.size()),
      pasts_(program_->formulas_.size()),
      due_(program_->formulas_.size()) {
  for (const auto& formula : program_->formulas_) {
    auto& group = groups_.emplace_back();
    if (!formula.members.empty()) group.emplace(formula.gathering, formula.members.size());
  }
}

void ComputedChannels::note_missed_start() {
  for (auto& past : pasts_) past.note_missed_start();
}

void ComputedChannels::take(Duration at, const Signal& signal, double value) {
  const auto slot = program_->slot_of_.find(&signal);
  if (slot == program_->slot_of_.end() || !std::isfinite(value)) return;
  if (at < stamps_[slot->second].at) return;
  set(slot->second, value, {at, at + paces_[slot->second].note(at, signal.selector.has_value())});
}

std::vector<std::string> ComputedChannels::missing_inputs(const Signal& output) const {
  std::vector<std::string> names;
  for (const auto* source : program_->sources_of(output)) {
    if (stamps_[program_->slot_of_.at(source)].at == Duration::min()) names.push_back(source->name);
  }
  return names;
}

void ComputedChannels::set(std::size_t slot, double value, const Stamp& stamp) {
  values_[slot] = value;
  stamps_[slot] = stamp;
  for (const auto reader : program_->slots_[slot].readers) due_[reader] = 1;
  for (const auto& [formula, member] : program_->slots_[slot].memberships) {
    groups_[formula]->set(member, {stamp.at, value}, stamp.fresh_until);
    due_[formula] = 1;
  }
  any_due_ = true;
}

void ComputedChannels::finish_frame(const Sink& sink) {
  if (!any_due_) return;
  for (std::size_t index = 0; index < due_.size(); ++index) {
    if (due_[index] == 0) continue;
    due_[index] = 0;
    run(index, sink);
  }
  any_due_ = false;
}

void ComputedChannels::run(std::size_t index, const Sink& sink) {
  const auto& formula = program_->formulas_[index];
  if (formula.accumulates && samples_ == Samples::kSome) return;
  auto& group = groups_[index];
  auto stamp =
      group ? Stamp{group->last_at(), group->fresh_until()} : Stamp{.fresh_until = Duration::max()};
  for (const auto input : formula.inputs) {
    stamp.at = std::max(stamp.at, stamps_[input].at);
    stamp.fresh_until = std::min(stamp.fresh_until, stamps_[input].fresh_until);
    stamp.shortfall.add(stamps_[input].shortfall);
  }
  if (stamp.at > stamp.fresh_until) return;
  std::optional<double> value;
  if (!formula.steps.empty()) value = evaluate(formula.steps, values_, stack_);
  if (group) {
    value = group->value(std::span(stack_).first(formula.others));
    stamp.shortfall.add(group->shortfall());
    for (const auto member : formula.computed_members)
      stamp.shortfall.add(stamps_[member].shortfall);
  }
  if (value && formula.memory != Memory::kNone && std::isfinite(*value)) {
    const auto result = pasts_[index].add(formula,
                                          {stamp.at, *value, stamp.shortfall.gap,
                                           stamp.shortfall.short_sum || stamp.shortfall.quiet > 0},
                                          stamp.fresh_until, lap_began_);
    if (!result) return;
    value = result->value;
    stamp.shortfall.gap = result->gap;
  }
  if (!value) return;
  if (!std::isfinite(*value)) {
    // What reads this must not go on with the value from before a division by zero.
    stamps_[formula.slot] = {};
    return;
  }
  set(formula.slot, *value, stamp);
  if (formula.output != nullptr)
    sink({*formula.output, stamp.at, *value, stamp.fresh_until, stamp.shortfall});
}

}  // namespace pitlink
