// Keeps a microphone open on a thread of its own, and hands its sound on. Any thread.
#pragma once

#include "common/audio/sound.h"
#include "common/sys/worker.h"

namespace pitlink {

class Microphone {
 public:
  /// Called on the microphone's thread: with each block, and with null when the sound breaks off.
  using Sink = std::function<void(const StereoBlock*)>;

  /// `name` is "none", or what `open_sound_source` takes. `role` names it in the log. While
  /// `unneeded` says so, the blocks come late and in batches, which spares most wake-ups.
  Microphone(const char* role, std::string name, bool loop, Sink sink,
             std::function<bool()> unneeded = {});

  [[nodiscard]] Health health() const { return health_.get(); }

 private:
  void run(const std::stop_token& stop);

  std::string name_;
  bool loop_;
  Sink sink_;
  std::function<bool()> unneeded_;
  HealthLight health_;
  std::jthread thread_;
};

}  // namespace pitlink
