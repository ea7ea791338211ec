// A made-up V4L2 device, for hardware that the kernel has no test driver for.
#pragma once

#include <linux/videodev2.h>

#include <cstdint>
#include <map>
#include <memory>
#include <string>

namespace standin {

/// The words of the file that describes a device, each "name=value".
struct Settings {
  std::string path;
  std::map<std::string, std::string> words;

  [[nodiscard]] std::string text(const std::string& name, const std::string& usual = "") const {
    return words.contains(name) ? words.at(name) : usual;
  }
  [[nodiscard]] double number(const std::string& name, double usual = 0) const {
    return words.contains(name) ? std::stod(words.at(name)) : usual;
  }
  /// Adds a line to the file of the same name with ".log", for the test to read.
  void note(const std::string& line) const;
};

class Device {
 public:
  virtual ~Device() = default;

  /// Returns 0 or an errno value.
  virtual int request(std::uint32_t number, void* argument) = 0;
  [[nodiscard]] virtual void* memory_at(std::int64_t offset) = 0;
};

/// `timer` is a timerfd that the program polls in place of the device.
[[nodiscard]] std::unique_ptr<Device> make_webcam(Settings settings, int timer);
[[nodiscard]] std::unique_ptr<Device> make_encoder(Settings settings, int timer);

void start_timer(int timer, double first_seconds, double period_seconds);
/// False unless it has run out since the last call.
[[nodiscard]] bool take_tick(int timer);

}  // namespace standin
