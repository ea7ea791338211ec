// Keeps a speaker open on a thread of its own, and plays what it is given. Any thread.
#pragma once

#include <condition_variable>

#include "common/audio/sound_sink.h"
#include "common/sys/worker.h"

namespace pitlink {

class Speaker {
 public:
  /// Called on the speaker's thread with a silent block, just before the block is due.
  using Fill = std::function<void(Block&)>;

  /// `name` is "none", or what `open_sound_sink` takes. While `unneeded` says so, the device stays
  /// open but rests, and `fill` is not called.
  Speaker(std::string name, Fill fill, std::function<bool()> unneeded = {});

  /// Ends the rest at once, if the speaker has come to be needed.
  void wake();
  [[nodiscard]] Health health() const { return health_.get(); }

 private:
  void run(const std::stop_token& stop);
  void rest(SoundSink& sink, const std::stop_token& stop);

  std::string name_;
  Fill fill_;
  std::function<bool()> unneeded_;
  std::mutex mutex_;
  std::condition_variable_any woken_;
  HealthLight health_{"speaker"};
  std::jthread thread_;
};

}  // namespace pitlink
