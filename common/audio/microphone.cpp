#include "common/audio/microphone.h"

#include "common/audio/sound_cards.h"
#include "common/audio/sound_source.h"
#include "common/sys/clock.h"
#include "common/sys/progress.h"

namespace pitlink {

Microphone::Microphone(const char* role, std::string name, bool loop, Sink sink)
    : name_(std::move(name)), loop_(loop), sink_(std::move(sink)), health_(role) {
  if (name_ == "none") return;
  health_.set(Health::State::kStarting);
  thread_ = start_worker(role, std::bind_front(&Microphone::run, this), &health_);
}

void Microphone::run(const std::stop_token& stop) {
  hurry();
  name_ = pin_to_card(name_);
  const auto source = open_sound_source(name_, loop_, now());
  try {
    StereoBlock block;
    for (bool first = true; source->read(block, stop); first = false) {
      if (first) health_.set(Health::State::kOk, source->describe());
      sink_(&block);
      note_progress();
    }
  } catch (const std::runtime_error&) {
    sink_(nullptr);
    throw;
  }
  sink_(nullptr);
  if (!stop.stop_requested()) health_.set(Health::State::kOff, source->describe() + " has ended");
}

}  // namespace pitlink
