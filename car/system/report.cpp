#include "car/system/report.h"

#include <unistd.h>

#include "car/system/check.h"
#include "car/system/device_list.h"
#include "car/system/secrets.h"
#include "common/sys/run_program.h"
#include "common/wifi/adapters.h"

namespace pitlink::car {
namespace {

constexpr std::size_t kLongestPage = 16 << 20;

struct Page {
  const char* name;
  /// Fixed shell commands. One that is missing or fails leaves its complaint on the page.
  std::vector<const char*> commands;
};

std::vector<Page> system_pages() {
  return {
      {"versions.txt",
       {"uname -srvm", "cat /etc/os-release", "tr -d '\\0' </proc/device-tree/model",
        "grep -m1 'model name' /proc/cpuinfo", "nproc", "free -m", "vcgencmd get_throttled",
        "dpkg-query -W 'pitlink*' 'libavcodec*' 'libcamera*' 'rpicam*' | awk 'NF == 2'",
        "dpkg-query -W 'libssl*' 'firmware*' wpasupplicant systemd | awk 'NF == 2'"}},
      {"modes.txt",
       {"grep . /sys/class/video4linux/*/name",
        "for node in /dev/video*; do v4l2-ctl -d $node --info --list-formats-ext; done",
        "cat /proc/asound/cards /proc/asound/card*/stream*", "lsusb", "lsusb -t", "iw list"}},
      {"network.txt",
       {"ip -details -statistics address", "iw dev", "iw reg get",
        "grep . /sys/class/rfkill/*/soft /sys/class/rfkill/*/hard",
        "ls -l /sys/class/net/*/device/driver"}},
      {"disks.txt", {"df -hT", "lsblk -o NAME,SIZE,FSTYPE,LABEL,RO,MOUNTPOINT"}},
      {"log.txt",
       {"systemctl --no-pager list-units --all 'pitlink*'",
        "journalctl --no-pager -n 5000 -o short-monotonic -u 'pitlink*'"}},
      // The command line can carry settings for the first boot, passwords among them.
      {"kernel.txt", {"dmesg | grep -vi 'command line' | tail -n 2000"}},
  };
}

/// A folder that only this user can read, and that goes when this does.
class ReportFolder {
 public:
  explicit ReportFolder(std::string password) : password_(std::move(password)) {
    // A car's root may be read-only.
    std::string pattern = "/dev/shm/pitlink-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) fail("cannot make {}: {}", pattern, reason());
    path_ = pattern;
  }
  ReportFolder(const ReportFolder&) = delete;
  ReportFolder& operator=(const ReportFolder&) = delete;
  ~ReportFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  void add(const char* name, const std::function<std::string()>& gather) {
    std::string text;
    try {
      text = gather();
    } catch (const std::runtime_error& error) {
      text = error.what();
    }
    replace_file(path_ / "pitlink-report" / name, as_bytes(without_secrets(text, password_)), 0644);
  }

  [[nodiscard]] std::string output_of(const char* command) const {
    const auto output = path_ / "output";
    program_succeeds({"sh", "-c",
                      R"(PATH=$PATH:/usr/sbin:/sbin timeout 20 sh -c "$0" >"$1" 2>&1 </dev/null)",
                      command, output});
    return std::string(as_text(File(output, O_RDONLY).read_at(0, kLongestPage)));
  }

  [[nodiscard]] Bytes pack() const {
    const auto archive = path_ / "archive";
    run_program({"tar", "-czf", archive, "-C", path_, "pitlink-report"});
    const File packed(archive, O_RDONLY);
    return packed.read_at(0, static_cast<std::size_t>(packed.size()));
  }

 private:
  std::string password_;
  fs::path path_;
};

void require_free_name(const fs::path& file) {
  if (std::error_code ignored; fs::exists(file, ignored))
    fail("{} exists already (name a new file)", file.string());
  if (lower_ending(file) == ".zip") fail("the report is a .tar.gz, so do not name it .zip");
  const auto folder = fs::absolute(file).parent_path();
  if (access(folder.c_str(), W_OK) != 0) fail("cannot write to {}: {}", folder.string(), reason());
}

}  // namespace

void write_report(const fs::path& file, const Config& config, const std::string& config_error) {
  require_free_name(file);
  ReportFolder folder(config.wifi.password);
  folder.add("check.txt", [&] {
    std::string lines = "pitlink-car " PITLINK_VERSION "\n";
    if (!config_error.empty()) return lines + "FIX  config: " + config_error + "\n";
    (void)run_check(config, [&](const std::string& line) { lines += line + "\n"; });
    return lines;
  });
  folder.add("devices.txt", [] { return list_devices() + describe_adapters(); });
  folder.add("config.txt", [&] {
    return config.file.empty() ? "" : settings_without_secrets(read_text(config.file, 1 << 20));
  });
  for (const auto& page : system_pages()) {
    folder.add(page.name, [&] {
      std::string text = "pitlink-car " PITLINK_VERSION "\n";
      for (const auto* command : page.commands)
        text += fmt::format("\n$ {}\n{}", command, folder.output_of(command));
      return text;
    });
  }
  write_new_file(file, folder.pack());
  fmt::print("Wrote {}. It holds no key or password, but names your devices and network.\n",
             file.string());
}

}  // namespace pitlink::car
