// The microphone and the speaker, as the user names them.
#pragma once

#include <string>

namespace pitlink {

struct RadioDevices {
  std::string microphone = "auto";
  std::string speaker = "auto";
  bool loop = false;  ///< Of a microphone that is a file.
};

/// These throw for a name that can never work. A device that is merely absent passes.
void check_microphone_name(const std::string& name);
void check_speaker_name(const std::string& name);

}  // namespace pitlink
