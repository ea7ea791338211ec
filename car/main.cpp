#include <systemd/sd-daemon.h>

#include "car/car.h"
#include "car/command_line.h"
#include "car/device_list.h"
#include "common/audio/sound_cards.h"
#include "common/net/key.h"
#include "common/sys/libav.h"
#include "common/sys/log.h"
#include "common/sys/signals.h"

namespace {

using namespace pitlink;
using namespace pitlink::car;

void drive(const Config& config) {
  hold_stop_signals();
  const Car car(config);
  sd_notify(0, "READY=1");
  while (!wait_for_stop_signal(1h)) {
  }
  sd_notify(0, "STOPPING=1");
  log_info("stopping");
}

}  // namespace

int main(int argc, char** argv) {
  int failure = 2;
  try {
    silence_libav();
    silence_alsa();
    const auto invocation = read_command_line(argc, argv);
    if (!invocation) return 0;
    failure = 1;
    switch (invocation->job) {
      case Invocation::Job::kRun: drive(invocation->config); break;
      case Invocation::Job::kDevices: fmt::print("{}", list_devices()); break;
      case Invocation::Job::kKey:
        fmt::print("{}\n", pairing_code(read_or_make_key(invocation->config.key_file)));
        break;
    }
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "pitlink-car: %s\n", error.what());
    return failure;
  }
}
