#include "common/audio/microphone.h"

#include "common/audio/sound_cards.h"
#include "common/audio/sound_source.h"
#include "common/sys/clock.h"
#include "common/sys/progress.h"

namespace pitlink {

Microphone::Microphone(const char* role, std::string name, bool loop, Sink sink,
                       std::function<bool()> unneeded)
    : name_(std::move(name)),
      loop_(loop),
      sink_(std::move(sink)),
      unneeded_(std::move(unneeded)),
      health_(role) {
  if (name_ == "none") return;
  health_.set(Health::State::kStarting);
  thread_ = start_worker(role, std::bind_front(&Microphone::run, this), &health_);
}

void Microphone::run(const std::stop_token& stop) {
  raise_priority();
  name_ = pin_to_card(name_);
  const auto source = open_sound_source(name_, loop_, now());
  try {
    StereoBlock block;
    // A batch is well within what a card's buffer holds.
    constexpr int kBatch = 10;
    for (std::int64_t count = 1; source->read(block, stop); ++count) {
      if (count == 1) health_.set(Health::State::kOk, source->describe());
      sink_(&block);
      note_progress();
      if (count % kBatch == 0 && unneeded_ && unneeded_())
        sleep_until(block.captured + (kBatch + 1) * kBlockDuration, stop);
    }
  } catch (const std::runtime_error&) {
    sink_(nullptr);
    throw;
  }
  sink_(nullptr);
  if (!stop.stop_requested()) health_.set(Health::State::kOff, source->describe() + " has ended");
}

}  // namespace pitlink
