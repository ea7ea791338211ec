// Takes decoded samples, and gives those of the computed channels. Not thread-safe.
//
// A formula is worked out once for each frame that brings one of its inputs, from the latest value
// of each. While an input is overdue, or has never come, it gives nothing.
#pragma once

#include <deque>
#include <functional>
#include <memory>

#include "common/telemetry/math/program.h"

namespace pitlink {

class ComputedChannels {
 public:
  struct Result {
    const Signal& signal;
    Duration at{};
    double value = 0;
    Duration fresh_until{};  ///< When the first of its inputs will be overdue.
  };
  using Sink = std::function<void(const Result&)>;
  /// Sums over time are left out when only some of the samples are taken.
  enum class Samples : std::uint8_t { kAll, kSome };

  explicit ComputedChannels(std::shared_ptr<const MathProgram> program,
                            Samples samples = Samples::kAll);

  /// For each sample of a frame. Those that no formula reads are passed over.
  void take(Duration at, const Signal& signal, double value);
  /// After the frame's last sample.
  void finish_frame(const Sink& sink);
  /// When the lap that is under way began. It may be told some seconds late.
  void note_lap(Duration began) { lap_began_ = began; }
  /// The decoded channels that a computed one needs, and of which no sample was taken.
  [[nodiscard]] std::vector<std::string> missing_inputs(const Signal& output) const;

 private:
  struct Stamp {
    Duration at = Duration::min();
    Duration fresh_until = Duration::min();
  };
  struct Past {
    struct Sample {
      Duration at{};
      double value = 0;
    };

    std::deque<Sample> samples;
    Duration fresh_until = Duration::min();  ///< Of the last.
    long double sum = 0;
    std::optional<double> lap_base;
    Duration lap_began = Duration::min();
  };

  void run(const Formula& formula, Past& past, const Sink& sink);
  void set(std::size_t slot, double value, Stamp stamp);
  [[nodiscard]] std::optional<double> remember(const Formula& formula, Past& past,
                                               Past::Sample sample, bool after_gap) const;
  [[nodiscard]] double since_lap_began(Past& past) const;

  std::shared_ptr<const MathProgram> program_;
  Samples samples_;
  std::vector<double> values_;  ///< By slot.
  std::vector<Stamp> stamps_;
  std::vector<Past> pasts_;  ///< By formula.
  std::vector<std::uint8_t> due_;
  bool any_due_ = false;
  std::vector<double> stack_;
  Duration lap_began_ = Duration::min();
};

}  // namespace pitlink
