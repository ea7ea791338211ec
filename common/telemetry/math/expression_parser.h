// Turns one expression into steps, by recursive descent. For the thread that makes the program.
#pragma once

#include <set>

#include "common/telemetry/math/program.h"

namespace pitlink {

/// Empty when the steps read a channel.
[[nodiscard]] std::optional<double> constant_value(std::span<const Formula::Step> steps);

class ExpressionParser {
 public:
  ExpressionParser(MathProgram& program, std::string_view text) : program_(program), text_(text) {}

  /// Adds to the program the parts that remember. Throws with the place of a mistake.
  [[nodiscard]] std::vector<Formula::Step> parse();
  /// The unit that the result shares with all of its inputs, if it does.
  [[nodiscard]] std::string unit() const {
    return keeps_unit_ && units_.size() == 1 ? *units_.begin() : "";
  }

 private:
  void read_choice();
  void read_binary(std::size_t level);
  void read_signed();
  void read_operand();
  void read_name(std::string_view name, std::size_t place);
  void read_call(std::string_view name, std::size_t place);
  void read_group(const Operation& operation);
  /// The channels that it gathers: none when what follows is no pattern.
  [[nodiscard]] std::vector<const Signal*> read_pattern();
  /// Where a channel is compared with a number, makes that one of the channel's own values.
  void fit_to_resolution();
  /// Null unless the step reads a channel.
  [[nodiscard]] const Signal* signal_of(const Formula::Step& step) const;
  void split_off(const Operation& operation, std::size_t first_step, std::size_t last_argument,
                 std::size_t place);
  [[nodiscard]] bool is_product(std::string_view text) const;
  [[nodiscard]] std::string hint_for(std::string_view name) const;

  void push(const Signal& signal);
  void push(std::string_view operation, std::size_t count);
  [[nodiscard]] bool take(std::string_view sign);
  void expect(std::string_view sign);
  void skip_blanks();
  [[noreturn]] void refuse(std::size_t place, const std::string& why) const;

  MathProgram& program_;
  std::string_view text_;
  std::size_t at_ = 0;
  int depth_ = 0;
  std::vector<Formula::Step> steps_;
  std::set<std::string> units_;
  bool keeps_unit_ = true;
};

}  // namespace pitlink
