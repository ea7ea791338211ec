// Prints the rows for clock drift and noise, from the car's own classes in virtual time.
#include <fmt/format.h>

#include <cstring>

#include "support/cockpit.h"
#include "support/playout.h"

#include "common/sys/file.h"

namespace {

using namespace pitlink;
using namespace pitlink::car;

/// Raw 48 kHz floats.
Signal load(const char* path) {
  const File file(path, O_RDONLY);
  const auto bytes = file.read_at(0, static_cast<std::size_t>(file.size()));
  Signal signal(bytes.size() / sizeof(float));
  std::memcpy(signal.data(), bytes.data(), signal.size() * sizeof(float));
  return signal;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 5) throw std::runtime_error("usage: pitlink-sound-bench SPEECH ENGINE WIND HISS");
  for (const double ppm : {-200, 200}) {
    const auto opus = play_out({.length = 1h, .sender_ppm = ppm});
    const auto mp3 = play_out({.length = 1h, .sender_ppm = ppm, .frame_samples = 1254});
    fmt::print(
        "clocks {:+} ppm apart for an hour|delay within {:.0f} ms of its start, {} dropouts\n", ppm,
        to_ms(std::max(opus.largest_change(), mp3.largest_change())),
        opus.underruns + mp3.underruns);
  }
  const auto speech = load(argv[1]);
  const auto engine = load(argv[2]);
  fmt::print("two microphones on one card, engine|{:.1f} dB better\n",
             two_microphone_gain_db(speech, engine));
  fmt::print("two cards 200 ppm apart, engine|{:.1f} dB better\n",
             std::min(two_microphone_gain_db(speech, engine, 200),
                      two_microphone_gain_db(speech, engine, -200)));
  for (const auto& [name, path] :
       {std::pair{"steady pink noise", argv[4]}, {"wind", argv[3]}, {"engine", argv[2]}}) {
    for (const bool gain : {false, true}) {
      const auto result = one_microphone(speech, load(path), {.auto_gain = gain});
      fmt::print("one microphone, {}{}|pauses {:+.1f} dB, speech {:+.1f} dB\n", name,
                 gain ? ", with automatic gain" : "", result.noise_in_pauses_db, result.speech_db);
    }
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
