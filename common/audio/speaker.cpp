#include "common/audio/speaker.h"

#include "common/audio/sound_cards.h"
#include "common/sys/progress.h"

namespace pitlink {

Speaker::Speaker(std::string name, Fill fill, std::function<bool()> unneeded)
    : name_(std::move(name)), fill_(std::move(fill)), unneeded_(std::move(unneeded)) {
  if (name_ == "none") return;
  health_.set(Health::State::kStarting);
  thread_ = start_worker("speaker", std::bind_front(&Speaker::run, this), &health_);
}

void Speaker::run(const std::stop_token& stop) {
  raise_priority();
  name_ = pin_to_card(name_);
  const auto sink = open_sound_sink(name_);
  for (bool first = true; !stop.stop_requested(); first = false) {
    sink->wait(stop);
    Block block{};
    fill_(block);
    sink->write(block);
    note_progress();
    if (first) health_.set(Health::State::kOk, sink->describe());
    if (unneeded_ && unneeded_()) rest(*sink, stop);
  }
}

void Speaker::rest(SoundSink& sink, const std::stop_token& stop) {
  for (bool needed = false; !needed && !stop.stop_requested();) {
    {
      std::unique_lock lock(mutex_);
      needed = woken_.wait_for(lock, stop, 200ms, [this] { return !unneeded_(); });
    }
    sink.skip_to_now();
    note_progress();
  }
}

void Speaker::wake() {
  const std::scoped_lock lock(mutex_);
  woken_.notify_one();
}

}  // namespace pitlink
