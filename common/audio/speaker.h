// Keeps a speaker open on a thread of its own, and plays what it is given. Any thread.
#pragma once

#include "common/audio/sound.h"
#include "common/sys/worker.h"

namespace pitlink {

class Speaker {
 public:
  /// Called on the speaker's thread with a silent block, just before the block is due.
  using Fill = std::function<void(Block&)>;

  /// `name` is "none", or what `open_sound_sink` takes.
  Speaker(std::string name, Fill fill);

  [[nodiscard]] Health health() const { return health_.get(); }

 private:
  void run(const std::stop_token& stop);

  std::string name_;
  Fill fill_;
  HealthLight health_{"speaker"};
  std::jthread thread_;
};

}  // namespace pitlink
