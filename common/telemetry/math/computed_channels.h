// Takes decoded samples, and gives those of the computed channels. Not thread-safe.
//
// A formula is worked out once for each frame that brings one of its inputs, from the latest value
// of each. While an input is overdue, or has never come, it gives nothing. A group does without
// such members, and says so.
#pragma once

#include <functional>
#include <memory>

#include "common/telemetry/math/group.h"
#include "common/telemetry/math/past.h"
#include "common/telemetry/math/program.h"

namespace pitlink {

class ComputedChannels {
 public:
  struct Result {
    const Signal& signal;
    Duration at{};
    double value = 0;
    Duration fresh_until{};  ///< When the first of its inputs will be overdue.
    Shortfall shortfall;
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
  /// Its integrals then say that they lack the time before their first sample.
  void note_missed_start();
  /// Whether it gives the sums over time from now on.
  void set_samples(Samples samples) { samples_ = samples; }
  /// The decoded channels that a computed one needs, and of which no sample was taken.
  [[nodiscard]] std::vector<std::string> missing_inputs(const Signal& output) const;

 private:
  struct Stamp {
    Duration at = Duration::min();
    Duration fresh_until = Duration::min();
    Shortfall shortfall;
  };

  void run(std::size_t index, const Sink& sink);
  void set(std::size_t slot, double value, const Stamp& stamp);

  std::shared_ptr<const MathProgram> program_;
  Samples samples_;
  std::vector<double> values_;  ///< By slot.
  std::vector<Stamp> stamps_;
  std::vector<Pace> paces_;
  std::vector<Past> pasts_;  ///< By formula.
  std::vector<std::optional<Group>> groups_;
  std::vector<std::uint8_t> due_;
  bool any_due_ = false;
  std::vector<double> stack_;
  Duration lap_began_ = Duration::min();
};

}  // namespace pitlink
