// The microphones and speakers that the engineer can choose from.
#pragma once

#include "common/audio/sound_cards.h"

namespace pitlink::pit {

/// Those of PipeWire or PulseAudio, Bluetooth headsets included; without either, ALSA's cards. Each
/// description is fit for a menu. Waits at most half a second for the server.
[[nodiscard]] std::vector<SoundDevice> list_desktop_sound_devices();

}  // namespace pitlink::pit
