// The car's network thread: lets one pit in, and keeps its session.
#pragma once

#include <functional>
#include <memory>

#include "car/config/config.h"
#include "common/net/channel.h"

namespace pitlink::car {

class PitLine {
 public:
  /// Called on the network thread.
  class Listener {
   public:
    virtual ~Listener() = default;

    /// A pit that knows nothing yet has taken control.
    virtual void on_pit_arrived() = 0;
    virtual void on_pit_left() = 0;
    virtual void on_message(Id id, ByteView message) = 0;
    /// Ten times a second while a pit is in control, through outages too. `local_address` is the
    /// one that the pit dialled.
    virtual void on_tick(const std::string& local_address) = 0;
  };

  /// Takes the port, and makes the key if there is none.
  explicit PitLine(const Config& config);
  ~PitLine();

  void start(Listener& listener);
  /// Says farewell, and ends the thread. The channel stays usable, and refuses media.
  void stop();

  [[nodiscard]] Channel& channel();

 private:
  class Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace pitlink::car
