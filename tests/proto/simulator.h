// Two sessions and a faulty connection between them, in virtual time. All chance comes from the
// seed.
#pragma once

#include <deque>
#include <random>

#include "proto/fields.h"
#include "proto/session.h"

namespace pitlink {

class Simulator {
 public:
  struct Radio {
    BitRate rate{20'000};
    Duration delay = 2ms;
  };

  /// One end, whose clock is `skew` ahead of the simulation's.
  struct End {
    Greeting self;
    Duration skew{};
    Session session;
    std::vector<SessionEvent> events;
    std::deque<std::pair<Time, Bytes>> arriving;
    Time deaf_until;
    Time frozen_until;
  };

  Simulator(unsigned seed, Radio radio) : dice_(seed), radio_(radio) { connect(); }

  [[nodiscard]] int roll(int sides) { return static_cast<int>(dice_() % sides); }
  [[nodiscard]] Time now() const { return now_; }
  [[nodiscard]] Time clock_of(const End& end) const { return now_ + end.skew; }
  [[nodiscard]] End& car() { return ends_[0]; }
  [[nodiscard]] End& pit() { return ends_[1]; }
  [[nodiscard]] int connections() const { return connections_; }
  [[nodiscard]] bool out_of_step() const { return out_of_step_; }

  void set_radio(Radio radio) { radio_ = radio; }
  /// Loses what is on its way, and allows no connection for a while.
  void cut(Duration outage) {
    for (auto& end : ends_) {
      end.arriving.clear();
      end.session.disconnect();
    }
    connected_ = false;
    dial_at_ = now_ + outage;
  }
  /// Holds back what goes to this end, as TCP does while it waits to resend.
  void stall(End& end, Duration duration) const { end.deaf_until = now_ + duration; }
  /// This end does not run for a while, as on a busy machine. What is sent to it waits.
  void freeze(End& end, Duration duration) const { end.frozen_until = now_ + duration; }
  /// Its clock stands still too, as with a closed lid.
  void sleep(End& end, Duration duration) const {
    freeze(end, duration);
    end.skew -= duration;
  }
  /// Flips one bit of a packet on its way to this end.
  void corrupt(End& end) {
    if (end.arriving.empty()) return;
    // Each write starts with a packet. Its size is spared: CRC-8 misses one wrong size in 256,
    // which is why TLS and TCP have their own checks.
    auto& bytes = end.arriving.back().second;
    const auto at = static_cast<std::size_t>(roll(bytes[2] + static_cast<int>(kPacketOverhead)));
    if (at != 2 && corrupted_at_ != end.arriving.back().first)
      bytes[at] ^= static_cast<std::uint8_t>(1 << roll(8));
    corrupted_at_ = end.arriving.back().first;
  }

  void advance(Duration step) {
    now_ += step;
    // Like the real pit, it reads and answers what has waited before it judges the link.
    const bool pit_judges = now_ - step >= pit().frozen_until;
    if (pit_judges && connected_ && pit().session.stalled(clock_of(pit()))) cut(4 * radio_.delay);
    if (pit_judges && !connected_ && now_ >= dial_at_) connect();
    for (auto& end : ends_) {
      if (!deliver(end)) return cut(10ms);
    }
    if (!connected_) return;
    transmit(car(), pit());
    transmit(pit(), car());
  }

 private:
  void connect() {
    connected_ = true;
    ++connections_;
    air_free_at_ = now_;
    for (auto& end : ends_) {
      end.deaf_until = {};
      end.session.connect(end.self, clock_of(end), 4 * radio_.delay);
    }
  }

  bool deliver(End& end) {
    if (now_ < end.frozen_until) return true;
    for (; now_ >= end.deaf_until && !end.arriving.empty() && end.arriving.front().first <= now_;
         end.arriving.pop_front()) {
      const ByteView bytes = end.arriving.front().second;
      const auto split = static_cast<std::size_t>(roll(static_cast<int>(bytes.size())));
      auto fault = end.session.receive(bytes.first(split), clock_of(end), end.events);
      if (fault == Fault::kNone)
        fault = end.session.receive(bytes.subspan(split), clock_of(end), end.events);
      out_of_step_ = out_of_step_ || fault == Fault::kOutOfStep;
      if (fault != Fault::kNone) return false;
    }
    return true;
  }

  /// Both directions share the air. Writes are cut at packets, about every kilobyte.
  void transmit(End& from, End& to) {
    constexpr std::size_t kHeaders = 90;
    if (now_ < from.frozen_until) return;
    written_.clear();
    from.session.transmit(written_, clock_of(from));
    for (ByteView rest = written_; !rest.empty();) {
      std::size_t size = 0;
      while (size < rest.size() && size < 1200) size += rest[size + 2] + kPacketOverhead;
      air_free_at_ = std::max(air_free_at_, now_) + radio_.rate.time_for(size + kHeaders);
      to.arriving.emplace_back(
          air_free_at_ + radio_.delay,
          Bytes(rest.begin(), rest.begin() + static_cast<std::ptrdiff_t>(size)));
      rest = rest.subspan(size);
    }
  }

  std::mt19937 dice_;
  Radio radio_;
  Time now_{1h};
  std::array<End, 2> ends_{End{{.session = 1, .name = "car"}},
                           End{{.session = 2, .name = "pit"}, 1000h}};
  bool connected_ = false;
  bool out_of_step_ = false;
  int connections_ = 0;
  Time dial_at_;
  Time air_free_at_;
  Time corrupted_at_;
  Bytes written_;
};

}  // namespace pitlink
