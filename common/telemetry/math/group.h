// The latest values of a group's members, and which of them are missing. A sample costs the
// logarithm of their number. Not thread-safe.
#pragma once

#include <span>

#include "common/telemetry/math/formula.h"
#include "common/telemetry/signals/trace.h"

namespace pitlink {

class Group {
 public:
  Group(Gathering gathering, std::size_t members);

  void set(std::size_t member, Trace::Sample sample, Duration fresh_until);
  /// With `others`, at the time of the last sample. Empty for a sum while members are still
  /// joining.
  [[nodiscard]] std::optional<double> value(std::span<const double> others);
  /// As of the last `value`.
  [[nodiscard]] Shortfall shortfall() const;
  [[nodiscard]] Duration last_at() const { return last_at_; }
  /// Until every member is quiet.
  [[nodiscard]] Duration fresh_until() const { return fresh_until_; }

 private:
  struct Member {
    Duration fresh_until = Duration::max();
    std::uint8_t samples = 0;  ///< Counted up to 2.
    bool quiet = false;
  };

  void find_quiet();
  [[nodiscard]] bool is_still_forming();

  Gathering gathering_;
  std::vector<Member> members_;
  /// The members' values lie in its second half, and each node before them sums up two.
  std::vector<Spread> tree_;
  Duration last_at_ = Duration::min();
  Duration fresh_until_ = Duration::min();
  Duration first_quiet_at_ = Duration::max();  ///< At the earliest.
  int quiet_ = 0;
  int heard_once_ = 0;
  Duration last_joined_at_{};
  bool formed_ = false;
};

}  // namespace pitlink
