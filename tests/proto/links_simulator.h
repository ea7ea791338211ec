// A car and a pit with several links between them, in virtual time. It does with simulated
// connections what the two network threads do with sockets, and leaves every decision to `proto/`.
#pragma once

#include <list>

#include "proto/controlling_pit.h"
#include "proto/link_set.h"
#include "proto/session.h"
#include "proto/simulated_link.h"

namespace pitlink {

class LinksSimulator {
 public:
  struct End {
    Greeting self;
    Duration skew{};
    Session session;
    std::vector<SessionEvent> events;
    ConnectionPtr connection;
  };

  static constexpr Time kStart{1h};

  void add_link(std::function<SimulatedLink::Condition(Time)> condition, bool metered = false) {
    ways_.push_back({.link = SimulatedLink(std::move(condition))});
    set_.add({.metered = metered});
  }

  void advance(Duration step) {
    now_ += step;
    for (auto& way : ways_) way.link.advance(now_);
    for (auto& served : served_) deliver(served);
    served_.remove_if([](const Served& served) {
      return served.connection->closed_by_pit || served.connection->closed_by_car;
    });
    if (now_ >= tend_at_) tend();
    for (const auto side : {kCarSide, kPitSide}) {
      auto& end = ends_.at(side);
      Bytes out;
      if (end.connection) end.session.transmit(out, clock_of(end));
      write(end.connection, side, out);
    }
  }

  [[nodiscard]] Time now() const { return now_; }
  [[nodiscard]] Time clock_of(const End& end) const { return now_ + end.skew; }
  [[nodiscard]] End& car() { return ends_[kCarSide]; }
  [[nodiscard]] End& pit() { return ends_[kPitSide]; }
  [[nodiscard]] std::optional<std::size_t> in_use() const { return set_.in_use(); }
  [[nodiscard]] int moves() const { return moves_; }
  [[nodiscard]] bool faulted() const { return faulted_; }
  [[nodiscard]] std::size_t bytes_on(std::size_t link) const {
    return ways_.at(link).link.bytes_carried();
  }

 private:
  struct Way {
    SimulatedLink link;
    ConnectionPtr standby;
    Time dialled_at;
  };
  /// A connection, with what the car keeps of it.
  struct Served {
    ConnectionPtr connection;
    GreetingReader first;
    std::optional<StandbyResponder> responder;
  };

  [[nodiscard]] LinkSet::Present present() {
    const auto at = clock_of(pit());
    return {.state = pit().session.state(at), .stalled = pit().session.stalled(at), .now = at};
  }

  void write(const ConnectionPtr& connection, Side from, ByteView bytes) {
    if (connection) ways_[connection->link].link.write(connection, from, bytes, now_);
  }

  void tend() {
    tend_at_ = now_ + 10ms;
    if (const auto link = set_.choose(present()))
      move_to(std::exchange(ways_[*link].standby, nullptr), set_.standby(*link)->round_trip());
    for (std::size_t link = 0; link < ways_.size(); ++link) {
      dial(link, set_.dial_interval(link, present()));
      Bytes probe;
      set_.transmit(link, probe, present());
      write(ways_[link].standby, kPitSide, probe);
    }
  }

  void dial(std::size_t link, std::optional<Duration> interval) {
    bool shaking_hands = false;
    for (const auto& served : served_) {
      auto& attempt = *served.connection;
      if (attempt.link != link || attempt.handshake_step == 4) continue;
      if (!interval || now_ - attempt.began > (attempt.handshake_step < 2 ? 950ms : 4000ms))
        attempt.closed_by_pit = true;
      shaking_hands = shaking_hands || is_shaking_hands(attempt);
    }
    if (!interval || shaking_hands || now_ - ways_[link].dialled_at < *interval) return;
    ways_[link].dialled_at = now_;
    served_.push_back(
        {std::make_shared<SimulatedConnection>(SimulatedConnection{.link = link, .began = now_})});
    write(served_.back().connection, kPitSide, Bytes(1));
  }

  [[nodiscard]] bool is_shaking_hands(const SimulatedConnection& attempt) const {
    return attempt.handshake_step >= 2 && attempt.handshake_step < 4 && !attempt.closed_by_pit &&
           now_ - attempt.connected < 60ms + 3 * (attempt.connected - attempt.began);
  }

  void deliver(Served& served) {
    const auto connection = served.connection;
    for (const auto side : {kCarSide, kPitSide}) {
      auto& arriving = connection->arriving.at(side);
      while (!arriving.empty() && arriving.front().first <= now_ && !connection->closed_by_pit &&
             !connection->closed_by_car) {
        const auto bytes = std::move(arriving.front().second);
        arriving.pop_front();
        if (connection->handshake_step < 4) {
          shake_hands(connection, side);
        } else if (connection == ends_.at(side).connection) {
          receive(ends_.at(side), bytes);
        } else if (side == kCarSide) {
          serve(served, bytes);
        } else if (connection == ways_[connection->link].standby) {
          faulted_ = !set_.standby(connection->link)->receive(bytes, clock_of(pit())) || faulted_;
        }
      }
    }
  }

  void shake_hands(const ConnectionPtr& connection, Side at) {
    const auto is_rival = [&](const Served& other) {
      return other.connection->link == connection->link && is_shaking_hands(*other.connection);
    };
    if (connection->handshake_step == 1) {
      connection->closed_by_pit = std::ranges::any_of(served_, is_rival);
      connection->connected = now_;
    }
    if (connection->closed_by_pit) return;
    if (++connection->handshake_step < 4)
      return write(connection, at, Bytes(connection->handshake_step == 1 ? 1 : 380));
    auto& way = ways_[connection->link];
    if (way.standby) way.standby->closed_by_pit = true;
    way.standby = nullptr;
    const Handshake handshake{connection->connected - connection->began,
                              now_ - connection->connected};
    switch (set_.on_open(connection->link, handshake, pit().self, present())) {
      case LinkSet::Use::kSession: move_to(connection, handshake.total()); break;
      case LinkSet::Use::kStandby: way.standby = connection; break;
      case LinkSet::Use::kNone: connection->closed_by_pit = true; break;
    }
  }

  void move_to(const ConnectionPtr& connection, Duration handshake) {
    Bytes unread;
    if (const auto* standby = set_.standby(connection->link))
      unread.assign(standby->unread().begin(), standby->unread().end());
    if (set_.in_use() && set_.in_use() != connection->link) ++moves_;
    auto& end = pit();
    if (end.connection) end.connection->closed_by_pit = true;
    end.connection = connection;
    ++end.self.dial;
    end.self.terms = set_.move_to(connection->link);
    end.session.connect(end.self, clock_of(end), handshake);
    receive(end, unread);
  }

  void receive(End& end, ByteView bytes) {
    faulted_ = end.session.receive(bytes, clock_of(end), end.events) != Fault::kNone || faulted_;
  }

  void serve(Served& served, ByteView bytes) {
    Bytes answer;
    const auto greeting =
        served.responder ? served.responder->receive(bytes, answer) : served.first.feed(bytes);
    write(served.connection, kCarSide, answer);
    if (!greeting) return;
    if (greeting->standby) {
      served.responder.emplace();
      return serve(served, after_greeting(served.first.received()));
    }
    auto& end = car();
    if (control_.admit(*greeting, {}, clock_of(end)) == ControllingPit::Admission::kLate) return;
    if (end.connection) end.connection->closed_by_car = true;
    end.connection = served.connection;
    end.session.connect(
        end.self, clock_of(end),
        served.responder ? greeting->terms->round_trip : now_ - served.connection->connected);
    receive(end, served.responder ? served.responder->received() : served.first.received());
  }

  Time now_ = kStart;
  Time tend_at_;
  std::array<End, 2> ends_{End{{.session = 1, .name = "car"}},
                           End{{.session = 2, .name = "pit"}, 1000h}};
  LinkSet set_{{1500}, kStart + 1000h};
  ControllingPit control_;
  std::deque<Way> ways_;
  std::list<Served> served_;
  int moves_ = 0;
  bool faulted_ = false;
};

}  // namespace pitlink
