// Plays a timeline on a thread of its own, so that neither the disk nor the decoder holds up the
// window. Any thread.
#pragma once

#include <atomic>
#include <deque>

#include "common/audio/sound.h"
#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"
#include "pit/outings/footage/footage.h"

namespace pitlink::pit {

class Voices;

class Player {
 public:
  struct State {
    Duration position{};
    bool playing = false;
    double speed = 1;
  };

  /// `show` is called on the player's thread for each new frame.
  Player(Timeline timeline, State start, std::function<void(const Footage::Frame&)> show);

  void play(bool playing);
  void seek(Duration position);
  /// Pauses, and moves by whole frames.
  void step(int frames);
  /// Sound plays at normal speed only.
  void set_speed(double speed);

  /// Adds the sound that is due now.
  void mix_into(Block& block);

  [[nodiscard]] State state() const;
  /// False from a seek until its picture has been looked for.
  [[nodiscard]] bool caught_up() const {
    return std::chrono::abs(state().position - looked_at_.load()) < 300ms;
  }
  [[nodiscard]] const Timeline& timeline() const { return timeline_; }

 private:
  struct Transport {
    State state;
    Time since;  ///< When the position was true.
    int steps = 0;
  };
  struct Queued {
    Duration at{};
    std::deque<Block> blocks;
  };

  template <typename Change>
  void change(Change change);
  [[nodiscard]] State state_of(const Transport& transport) const;
  void run(const std::stop_token& stop);
  void take_steps(Footage& footage);
  void queue_sound(std::unique_ptr<Voices>& voices, const State& state);

  Timeline timeline_;
  std::function<void(const Footage::Frame&)> show_;
  Guarded<Transport> transport_;
  Guarded<Queued> sound_;
  std::atomic<Duration> looked_at_{-1h};
  BoundedQueue<bool> wake_{1};
  std::jthread thread_;
};

}  // namespace pitlink::pit
