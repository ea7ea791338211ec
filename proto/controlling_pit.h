// Decides which pit controls the car. Not thread-safe.
#pragma once

#include <map>

#include "proto/greeting.h"

namespace pitlink {

class ControllingPit {
 public:
  enum class Admission : std::uint8_t {
    kResume,      ///< The pit in control, on a newer connection.
    kNewSession,  ///< This pit is in control from now on.
    kLate,        ///< The pit in control, on a connection that it has already given up.
    kBusy,
    kWrongProtocol,
  };

  /// `holder_heard_at` is when the pit in control last showed life.
  [[nodiscard]] Admission admit(const Greeting& pit, Time holder_heard_at, Time now);

  /// The holder's machine closed the connection: a redial, or the end of its program.
  void connection_closed(Time now) { closed_at_ = now; }
  void vacate() { holder_.reset(); }

  [[nodiscard]] bool is_holder(const Greeting& pit) const {
    return holder_ && holder_->session == pit.session;
  }
  [[nodiscard]] bool taken() const { return holder_.has_value(); }
  [[nodiscard]] std::string holder_name() const { return holder_ ? holder_->name : ""; }

 private:
  [[nodiscard]] bool is_kept_from(const Greeting& pit, Time holder_heard_at, Time now) const;

  std::optional<Greeting> holder_;
  bool ever_taken_ = false;
  std::map<SessionId, Time> first_refused_at_;
  std::optional<Time> closed_at_;
};

}  // namespace pitlink
