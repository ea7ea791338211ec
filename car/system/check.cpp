#include "car/system/check.h"

#include <fcntl.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <random>
#include <thread>

#include "car/camera/demo_scene.h"
#include "car/store/disk.h"
#include "common/net/key.h"
#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/video/video_encoder.h"
#include "common/wifi/adapters.h"
#include "common/wifi/signal_meter.h"
#include "common/wifi/wifi_setup.h"

namespace pitlink::car {
namespace {

using Grade = Finding::Grade;

// A 720p30 recording of a fast scene, and as much again to catch up after a stall.
constexpr double kBytesPerPixel = 2 * 1e6 / (1280 * 720 * 30);
constexpr std::int64_t kLittleSpace = 2'000'000'000;

double pixels_per_second(const std::vector<CameraMode>& modes) {
  double sum = 0;
  for (const auto& mode : modes) sum += mode.size.pixels() * mode.fps;
  return sum;
}

Finding check_key(const Config& config) {
  if (config.insecure)
    return {Grade::kFix, "key",
            "there is none, so anyone in range can speak to the driver (remove `insecure`)"};
  (void)read_or_make_key(config.key_file);
  return {Grade::kOk, "key", config.key_file.string()};
}

Finding check_disk(const RecordConfig& config, const std::vector<CameraMode>& modes) {
  if (config.folder.empty()) return {Grade::kOff, "disk", "the car does not record"};
  Disk disk(config.folder, config.mount);
  disk.require_mounted();
  // A folder that root made here would lock the service out.
  auto folder = disk.folder();
  while (!fs::exists(folder)) folder = folder.parent_path();
  const auto free = static_cast<std::int64_t>(fs::space(folder).available);
  File trial(folder / fmt::format(".pitlink-check-{:x}", random_id()), O_WRONLY | O_CREAT | O_EXCL);
  unlink(trial.path().c_str());
  Bytes piece(500'000);
  // Some sticks compress, which video would not let them do.
  std::ranges::generate(
      piece, [dice = std::minstd_rand(1)]() mutable { return static_cast<std::uint8_t>(dice()); });
  const auto began = now();
  Duration worst{};
  for (auto at = began;
       at - began < 3s && trial.size() < std::min<std::int64_t>(20'000'000, free / 2); at = now()) {
    trial.write(piece);
    trial.sync();
    worst = std::max(worst, now() - at);
  }
  const double speed = static_cast<double>(trial.size()) / to_seconds(now() - began);
  const double needed = pixels_per_second(modes) * kBytesPerPixel;
  const auto facts = fmt::format(
      "{}: {:.1f} GB free, {:.1f} MB/s, the slowest write took {:.0f} ms", disk.folder().string(),
      static_cast<double>(free) / 1e9, speed / 1e6, to_ms(worst));
  if (speed < needed)
    return {Grade::kFix, "disk",
            fmt::format("{} (it needs {:.1f} MB/s: use a faster stick)", facts, needed / 1e6)};
  if (free < kLittleSpace)
    return {Grade::kFix, "disk", facts + " (an endurance run needs 2 GB: make room)"};
  return {Grade::kOk, "disk", facts};
}

NetworkInterface radio_in_use(const WifiConfig& config) {
  const auto adapters = list_adapters();
  if (!config.interface.empty()) return choose_adapter(adapters, config.interface).interface;
  if (adapters.empty()) fail("there is no Wi-Fi interface (plug in an adapter)");
  const auto count_addresses = [](const Adapter& each) { return each.interface.addresses.size(); };
  return std::ranges::max_element(adapters, {}, count_addresses)->interface;
}

Finding check_wifi(const WifiConfig& config) {
  const auto radio = radio_in_use(config);
  if (!config.interface.empty()) require_wifi_password(config);
  if (!radio.up || radio.addresses.empty())
    fail("{} has no address (set wifi_interface, and restart pitlink-wifi)", radio.name);
  if (is_power_saving(radio.index))
    fail("power saving is on, which adds delay (set wifi_interface, and restart pitlink-wifi)");
  const auto signal = SignalMeter().measure(list_stations(radio.index));
  return {Grade::kOk, "Wi-Fi",
          fmt::format("{} is at {}{}", radio.name, radio.addresses[0],
                      signal ? fmt::format(", {} dBm", *signal) : "")};
}

/// Seconds for each pixel. The scene gets noise, since a camera's picture is never as clean.
double encoding_cost(Size size) {
  PicturePool pool;
  VideoEncoder encoder;
  std::minstd_rand dice(1);
  Duration spent{};
  int frames = 0;
  for (; frames < 60 && spent < 1500ms; ++frames) {
    auto picture = pool.take(size);
    picture.captured = Time(frames * 33ms);
    draw_demo_scene(picture, frames * 33ms, {});
    for (auto& luma :
         std::span(picture.plane(0), static_cast<std::size_t>(picture.stride(0)) * size.height))
      luma = static_cast<std::uint8_t>(std::min<std::size_t>(luma + dice() % 12, 235));
    spent += encoder.encode(picture, 6, false).encode_delay;
  }
  return to_seconds(spent) / frames / size.pixels();
}

Finding check_encoder(const Config& config, std::vector<CameraMode> modes) {
  constexpr double kMostLoad = 0.75;
  if (modes.empty()) modes.push_back({{1280, 720}, 30});
  const auto shown = modes[0];
  const double cost = encoding_cost(even(shown.size));
  const double live = cost * pixels_per_second({shown});
  const bool twice = !config.record.folder.empty() && config.record.encode == RecordEncode::kOwn;
  const double cores =
      config.record.folder.empty() ? live : cost * pixels_per_second(modes) + (twice ? live : 0);
  const double available = std::max(std::thread::hardware_concurrency(), 1U);
  const auto facts = fmt::format("{:.1f} ms for {}; all encoding takes {:.2f} of {} cores",
                                 1000 * live / shown.fps, to_string(shown.size), cores, available);
  if (live <= kMostLoad && cores <= kMostLoad * available) return {Grade::kOk, "encoder", facts};
  return {Grade::kFix, "encoder",
          fmt::format("{} (lower camera_size or camera_fps{})", facts,
                      twice && live <= kMostLoad ? ", or set record_encode = \"auto\"" : "")};
}

}  // namespace

bool run_check(const Config& config, const std::function<void(const std::string&)>& say) {
  int to_fix = 0;
  const auto tell = [&](const Finding& finding) {
    say(fmt::format("{:<5}{}: {}",
                    std::array{"ok", "off", "FIX"}.at(static_cast<std::size_t>(finding.grade)),
                    finding.subject, finding.detail));
    to_fix += finding.grade == Grade::kFix ? 1 : 0;
  };
  const auto attempt = [&](const char* subject, const std::function<Finding()>& check) {
    try {
      tell(check());
    } catch (const std::runtime_error& error) {
      tell({Grade::kFix, subject, error.what()});
    }
  };
  tell({Grade::kOk, "config",
        config.file.empty() ? "no file, so the defaults" : config.file.string()});
  attempt("key", [&] { return check_key(config); });
  std::vector<CameraMode> modes;
  const auto devices = check_devices(config, modes);
  std::ranges::for_each(devices, tell);
  attempt("disk", [&] { return check_disk(config.record, modes); });
  attempt("Wi-Fi", [&] { return check_wifi(config.wifi); });
  attempt("encoder", [&] { return check_encoder(config, modes); });
  if (std::ranges::any_of(devices, [](const Finding& finding) {
        return finding.detail.find("another program") != std::string::npos;
      }))
    say("If that program is the car's service, stop it for the check: systemctl stop pitlink-car");
  say(to_fix == 0 ? "The car is ready." : fmt::format("{} to fix.", to_fix));
  return to_fix == 0;
}

}  // namespace pitlink::car
