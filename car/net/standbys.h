// The connections that the pit in control keeps warm on its other links. Network thread only.
#pragma once

#include "car/net/gate.h"
#include "proto/standby.h"

namespace pitlink::car {

class Standbys {
 public:
  struct Handlers {
    /// The pit moves its session onto one of them.
    std::function<void(const Gate::Arrival&)> on_arrival;
    std::function<void()> on_closed;
  };

  explicit Standbys(Handlers handlers) : handlers_(std::move(handlers)) {}

  void add(const Gate::Arrival& arrival);
  /// Call now and then.
  void drop_silent();
  void clear();
  [[nodiscard]] bool empty() const { return entries_.empty(); }

 private:
  struct Entry {
    std::shared_ptr<Connection> connection;
    Time heard_at;
    StandbyResponder responder;
  };
  using Entries = std::list<Entry>;

  void receive(Entries::iterator entry, ByteView bytes);
  void drop(Entries::iterator entry);

  Handlers handlers_;
  Entries entries_;
};

}  // namespace pitlink::car
