#include <systemd/sd-daemon.h>

#include "car/config/command_line.h"
#include "car/daemon/car.h"
#include "car/sensors/can_setup.h"
#include "car/system/check.h"
#include "car/system/device_list.h"
#include "car/system/report.h"
#include "common/audio/sound_cards.h"
#include "common/net/key.h"
#include "common/sys/libav.h"
#include "common/sys/log.h"
#include "common/sys/progress.h"
#include "common/sys/signals.h"
#include "common/wifi/adapters.h"
#include "common/wifi/wifi_setup.h"

namespace {

using namespace pitlink;
using namespace pitlink::car;

void drive(const Config& config) {
  hold_stop_signals();
  return_large_blocks();
  const auto can_setup = start_can_setup(config.sensors);
  const Car car(config);
  sd_notify(0, "READY=1");
  // Longer than a camera may take over its first frame.
  constexpr Duration kStuckAfter = 12s;
  HealthLight watchdog("watchdog");
  while (!wait_for_stop_signal(1s)) {
    const auto stuck = stuck_thread(kStuckAfter);
    if (stuck.empty()) sd_notify(0, "WATCHDOG=1");
    stuck.empty() ? watchdog.set(Health::State::kOk)
                  : watchdog.set(Health::State::kFailed, "the " + stuck + " thread is stuck");
  }
  sd_notify(0, "STOPPING=1");
  log_info("stopping");
}

void replace_key(const fs::path& file) {
  Key key{};
  fill_randomly(key);
  write_key(file, key);
  fmt::print("{}\n", pairing_code(key));
  fmt::print(stderr, "The old key works until the car restarts: systemctl restart pitlink-car\n");
}

void print_line(const std::string& line) {
  fmt::print("{}\n", line);
  std::fflush(stdout);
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
      case Invocation::Job::kDevices:
        fmt::print("{}{}", list_devices(), describe_adapters());
        break;
      case Invocation::Job::kNewKey: replace_key(invocation->config.key_file); break;
      case Invocation::Job::kCheck:
        silence_log();
        return run_check(invocation->config, print_line) ? 0 : 1;
      case Invocation::Job::kWifi:
        hold_stop_signals();
        keep_wifi_up(invocation->config.wifi);
        break;
      case Invocation::Job::kCan:
        hold_stop_signals();
        keep_can_up(invocation->config.sensors);
        break;
      case Invocation::Job::kReport:
        silence_log();
        write_report(invocation->report_file, invocation->config, invocation->config_error);
        break;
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
