#include "pit/control/speak_control.h"

#include "proto/note_change.h"

namespace pitlink::pit {

void SpeakControl::use(EngineerRadio* chosen, EngineerRadio* other) {
  const std::scoped_lock lock(mutex_);
  for (auto* left : std::exchange(radios_, {chosen, other})) {
    if (left != nullptr && left != chosen && left != other)
      left->set({.duplex = controls_.duplex, .volume_percent = controls_.volume_percent});
  }
  tell_radios();
}

void SpeakControl::set_listening(int volume_percent, bool duplex) {
  const std::scoped_lock lock(mutex_);
  controls_.volume_percent = volume_percent;
  controls_.duplex = duplex;
  tell_radios();
}

void SpeakControl::hold(bool held, Time now) {
  const std::scoped_lock lock(mutex_);
  held_here_ = held;
  settle(now);
}

bool SpeakControl::speak_from_afar(const Talker& talker, Sound sound, Time now) {
  const std::scoped_lock lock(mutex_);
  if (!floor_.claim(talker, now)) return false;
  settle(now);
  if (radios_[0] != nullptr) radios_[0]->speak_from_afar(sound);
  return true;
}

void SpeakControl::stop_speaking(const Talker& talker, Time now) {
  const std::scoped_lock lock(mutex_);
  floor_.release(talker);
  settle(now);
}

void SpeakControl::cut_off(Time now) {
  const std::scoped_lock lock(mutex_);
  floor_.cut_off();
  settle(now);
}

void SpeakControl::tend(Time now) {
  const std::scoped_lock lock(mutex_);
  settle(now);
}

std::optional<Talker> SpeakControl::talker() const {
  const std::scoped_lock lock(mutex_);
  return talker_;
}

// A Speak that is held here while a page speaks gets its turn as soon as that call ends.
void SpeakControl::settle(Time now) {
  floor_.expire(now);
  if (held_here_) {
    floor_.claim(here_, now);
  } else {
    floor_.release(here_);
  }
  if (note_change(talker_, floor_.holder())) tell_radios();
}

// The other car has no microphone, so there "speaking" only silences its driver meanwhile.
void SpeakControl::tell_radios() {
  controls_.speaking = talker_.has_value();
  controls_.from_afar = talker_ && !talker_->is_here();
  for (auto* radio : radios_) {
    if (radio != nullptr) radio->set(controls_);
  }
}

}  // namespace pitlink::pit
