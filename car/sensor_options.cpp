#include "car/config.h"
#include "common/sensors/log_reader.h"
#include "common/sys/error.h"
#include "common/sys/parse.h"

namespace pitlink::car {
namespace {

using Text = const std::string&;
using Texts = const std::vector<std::string>&;

/// False when there is no such file.
bool is_log(Text name, bool of_gps) {
  if (!fs::is_regular_file(name)) return false;
  LogReader log(name, LogReader::Source::kBareLog);
  const auto* first = log.next();
  if (first == nullptr || first->is_gps() != of_gps)
    fail("{} holds no {}", name, of_gps ? "NMEA sentence" : "CAN frame in candump's log format");
  return true;
}

std::string checked_can(Text name) {
  const bool may_be_bus =
      !name.empty() && name.size() <= kMaxBusName && name.find_first_of("/. ") == std::string::npos;
  if (!is_log(name, false) && !may_be_bus)
    fail("there is no file \"{}\" (use auto, none, demo, a bus such as can0, or a candump log)",
         name);
  return name;
}

std::string checked_gps(Text name) {
  if (name.starts_with("gpsd://")) {
    (void)parse_address(name.substr(name.find("//") + 2));
  } else if (!is_log(name, true) && name != "auto" && name != "none" && name != "demo" &&
             name != "gpsd" && !name.starts_with("/dev/") && !fs::exists(name)) {
    fail(
        "there is no file \"{}\" (use auto, none, demo, a device in /dev, gpsd, gpsd://HOST:PORT "
        "or an NMEA log)",
        name);
  }
  return name;
}

}  // namespace

std::vector<Option> sensor_options() {
  using enum Option::Type;
  return {
      {"can", kPath, "SOURCE",
       "auto (every bus), none, demo, a bus such as can0, or a candump log; may be repeated",
       nullptr,
       [](Config& config, Texts sources) {
         config.sensors.can.clear();
         for (const auto& source : sources) config.sensors.can.push_back(checked_can(source));
       }},
      {"can_filter", kText, "IDS",
       "Send only these to the pit, as in 100-1FF, or with ! all but these; may be repeated",
       nullptr,
       [](Config& config, Texts rules) {
         config.sensors.filter = {};
         for (const auto& rule : rules) config.sensors.filter.add(rule);
       }},
      {"gps", kPath, "SOURCE",
       "auto, none, demo, a serial device, gpsd, gpsd://HOST:PORT or an NMEA log",
       [](Config& config, Text text) { config.sensors.gps = checked_gps(text); }},
      {"gps_baud", kNumber, "N", "The serial device's rate (default: 0, which finds it)",
       [](Config& config, Text text) {
         (void)parse_choice(text, {"0", "4800", "9600", "19200", "38400", "57600", "115200",
                                   "230400", "460800", "921600"});
         config.sensors.gps_baud = std::stoi(text);
       }},
  };
}

}  // namespace pitlink::car
