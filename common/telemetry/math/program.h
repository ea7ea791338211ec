// Computed channels, compiled against the channels that there are. It never changes once it is
// made, so any thread may use it.
#pragma once

#include <algorithm>
#include <list>
#include <map>
#include <unordered_map>

#include "common/telemetry/math/definition.h"
#include "common/telemetry/math/formula.h"

namespace pitlink {

class MathProgram {
 public:
  /// A definition may use those before it. One that is wrong is left out, and is among the
  /// problems. The signals must outlive the program.
  MathProgram(MathPlan plan, std::vector<const Signal*> channels);
  MathProgram(const MathProgram&) = delete;
  MathProgram& operator=(const MathProgram&) = delete;
  ~MathProgram() = default;

  [[nodiscard]] const MathPlan& plan() const { return plan_; }
  /// The computed channels. A definition without any channel in it is a constant, and makes none.
  [[nodiscard]] const std::list<Signal>& outputs() const { return outputs_; }
  /// Each wrong definition's name, with what is wrong and where.
  [[nodiscard]] const std::map<std::string, std::string>& problems() const { return problems_; }

  [[nodiscard]] bool reads(const Signal& signal) const { return slot_of_.contains(&signal); }
  [[nodiscard]] bool computes(const Signal& signal) const;
  /// The decoded channels that a computed one comes from.
  [[nodiscard]] std::vector<const Signal*> sources_of(const Signal& output) const;
  /// Whether a value can depend on earlier ones.
  [[nodiscard]] bool remembers() const;
  /// Whether any, or this one, needs every sample since the outing's start.
  [[nodiscard]] bool accumulates() const {
    return std::ranges::any_of(formulas_, &Formula::accumulates);
  }
  [[nodiscard]] bool accumulates(const Signal& output) const {
    return computes(output) && formulas_[*slots_[slot_of_.at(&output)].formula].accumulates;
  }
  [[nodiscard]] bool needs_laps() const { return needs_laps_; }
  /// Whether the channel starts again from 0 with each lap.
  [[nodiscard]] bool is_per_lap(const Signal& output) const;

 private:
  friend class ComputedChannels;
  friend class ExpressionParser;

  /// Where one value is held: an input's, or a formula's.
  struct Slot {
    const Signal* signal = nullptr;
    std::optional<std::size_t> formula;
    std::vector<std::size_t> readers;  ///< Formulas.
    /// Each group's formula, with this slot's place among its members.
    std::vector<std::pair<std::size_t, std::size_t>> memberships;
  };

  void add(const MathDefinition& definition);
  [[nodiscard]] std::size_t slot_for(const Signal& signal);
  /// Returns its slot.
  std::size_t add_formula(Formula formula);
  /// The slot, and all that it comes from.
  [[nodiscard]] std::vector<std::size_t> slots_behind(const Signal& output) const;

  MathPlan plan_;
  std::vector<const Signal*> signals_;
  std::unordered_map<std::string_view, const Signal*> by_name_;
  std::map<std::string, double, std::less<>> constants_;
  std::list<Signal> outputs_;
  std::vector<Slot> slots_;
  std::unordered_map<const Signal*, std::size_t> slot_of_;
  std::vector<Formula> formulas_;  ///< Each after those that it reads.
  std::map<std::string, std::string> problems_;
  bool needs_laps_ = false;
};

}  // namespace pitlink
