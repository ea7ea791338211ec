#include "car/system/board_watch.h"

#include <fstream>

#include "common/sys/file.h"
#include "common/sys/log.h"
#include "common/wifi/interfaces.h"
#include "common/wifi/signal_meter.h"

namespace pitlink::car {
namespace {

struct CpuTicks {
  std::int64_t busy = 0;
  std::int64_t all = 0;
};

CpuTicks read_cpu_ticks() {
  std::ifstream file("/proc/stat");
  std::string label;
  file >> label;
  CpuTicks sum;
  // The fourth and fifth are idle time and waiting for the disk.
  for (std::int64_t ticks = 0, column = 0; column < 8 && file >> ticks; ++column) {
    sum.all += ticks;
    sum.busy += column == 3 || column == 4 ? 0 : ticks;
  }
  return sum;
}

std::optional<int> hottest_sensor() {
  std::optional<int> hottest;
  for (const auto& [folder, file] :
       {std::pair{"/sys/class/thermal", "temp"}, {"/sys/class/hwmon", "temp1_input"}}) {
    std::error_code ignored;
    for (const auto& sensor : fs::directory_iterator(folder, ignored)) {
      if (int thousandths = 0;
          std::ifstream(sensor.path() / file) >> thousandths && thousandths < 150'000)
        hottest = std::max(hottest, std::optional(thousandths / 1000));
    }
  }
  return hottest;
}

}  // namespace

BoardWatch::BoardWatch() {
  thread_ = start_worker("board", std::bind_front(&BoardWatch::run, this));
}

void BoardWatch::run(const std::stop_token& stop) {
  auto ticks = read_cpu_ticks();
  SignalMeter signal;
  do {
    const auto address = asked_.pop(stop);
    if (!address) continue;
    Status status{.temperature_c = hottest_sensor()};
    if (const auto radio = wifi_interface_at(*address)) {
      status.wifi_dbm = signal.measure(list_stations(radio->index));
      status.wifi_power_saving = is_power_saving(radio->index);
    }
    if (status.wifi_power_saving && !latest_.get().wifi_power_saving)
      log_warning("Wi-Fi power saving is on, which adds delay (set wifi_interface)");
    const auto before = std::exchange(ticks, read_cpu_ticks());
    if (ticks.all > before.all)
      status.cpu_percent =
          static_cast<int>(100 * (ticks.busy - before.busy) / (ticks.all - before.all));
    latest_.set(status);
  } while (sleep_for(1s, stop));
}

void BoardWatch::report(Status& status, const std::string& local_address) {
  asked_.push(local_address);
  latest_.with([&](const Status& latest) {
    status.wifi_dbm = latest.wifi_dbm;
    status.wifi_power_saving = latest.wifi_power_saving;
    status.cpu_percent = latest.cpu_percent;
    status.temperature_c = latest.temperature_c;
  });
}

}  // namespace pitlink::car
