// The pit's network thread: keeps a session with one car through any number of connections.
#pragma once

#include <memory>

#include "common/net/channel.h"
#include "common/net/key.h"
#include "pit/live/net/line_options.h"
#include "pit/live/net/link_report.h"
#include "proto/greeting.h"

namespace pitlink::pit {

struct LineState {
  enum class Phase : std::uint8_t { kSearching, kUp, kLost, kBusy, kWrongKey, kIncompatible };

  Phase phase = Phase::kSearching;
  std::string detail;  ///< Why it is not up.
  Time since;
  bool reached = false;  ///< It has been up at some time.
  int connections = 0;
  std::string car_name;
  int car_number = 0;
  /// How often this computer has kept the pit from running, when last, and for how long then.
  int times_late = 0;
  Time late_at;
  Duration late_by{};
  std::vector<LinkReport> links;
};

[[nodiscard]] const char* to_string(LineState::Phase phase);

class CarLine {
 public:
  /// Called on the network thread.
  class Listener {
   public:
    virtual ~Listener() = default;

    /// The car is new or has restarted, and knows nothing of us.
    virtual void on_new_session(const Greeting& car) = 0;
    virtual void on_link(bool up) = 0;
    /// As `on_link`, for the outing's history: later, and without a busy car's short silences.
    virtual void on_outage(bool over, Time at) = 0;
    /// This computer did not let the pit run. The link is not to blame.
    virtual void on_late(Time from, Duration length) = 0;
    /// Ten times a second.
    virtual void on_links(const std::vector<LinkReport>& links) = 0;
    virtual void on_message(Id id, Bytes message) = 0;
  };

  /// Without a key, packets go bare.
  CarLine(const LineOptions& options, const Address& car, const std::optional<Key>& key);
  ~CarLine();

  void start(Listener& listener);
  /// Says farewell, and ends the thread. The channel stays usable, and refuses media.
  void stop();

  /// Takes control from another pit, once. Any thread, as are the rest.
  void take_over();
  /// The ceiling of the pictures, by which a link is judged to have room or not.
  void want(BitRate pictures);
  [[nodiscard]] LineState state() const;
  [[nodiscard]] Channel& channel();

 private:
  class Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace pitlink::pit
