#include "common/audio/radio_devices.h"

#include "common/audio/sound_sink.h"
#include "common/audio/sound_source.h"
#include "common/sys/error.h"
#include "common/sys/media_file.h"

namespace pitlink {

void check_microphone_name(const std::string& name) {
  if (name.empty()) fail("must be auto, none, demo, an ALSA device or a sound file");
  if (names_sound_file(name) && !fs::is_fifo(name)) (void)MediaFile(name, AVMEDIA_TYPE_AUDIO);
}

void check_speaker_name(const std::string& name) {
  if (name.empty() || name == "demo" || (names_sound_file(name) && !names_wav_file(name))) {
    fail("must be auto, none, an ALSA device or a .wav file, not \"{}\"", name);
  }
  const auto folder = fs::absolute(name).parent_path();
  if (names_wav_file(name) && !fs::is_directory(folder))
    fail("there is no folder {}", folder.string());
}

}  // namespace pitlink
