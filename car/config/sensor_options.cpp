#include "car/config/config.h"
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
    fail("{} holds no {} (it may be {})", name, of_gps ? "NMEA sentence or UBX fix" : "CAN frame",
         of_gps ? kGpsFormats : kCanFormats);
  return true;
}

std::string checked_can(Text name) {
  const bool may_be_bus =
      !name.empty() && name.size() <= kMaxBusName && name.find_first_of("/. ") == std::string::npos;
  if (!is_log(name, false) && !may_be_bus)
    fail("there is no file \"{}\" (use auto, none, demo, a bus such as can0, or a CAN log)", name);
  return name;
}

std::string checked_gps(Text name) {
  if (name.starts_with("gpsd://")) {
    (void)parse_address(name.substr(name.find("//") + 2));
  } else if (!is_log(name, true) && name != "auto" && name != "none" && name != "demo" &&
             name != "gpsd" && !name.starts_with("/dev/") && !fs::exists(name)) {
    fail(
        "there is no file \"{}\" (use auto, none, demo, a device in /dev, gpsd, gpsd://HOST:PORT "
        "or a GPS log)",
        name);
  }
  return name;
}

}  // namespace

int SensorConfig::bitrate_of(const std::string& bus) const {
  auto source = std::ranges::find(can, bus);
  if (source == can.end()) source = std::ranges::find(can, "auto");
  if (source == can.end() || can_bitrates.empty()) return 0;
  return can_bitrates.at(can_bitrates.size() == 1 ? 0 : source - can.begin());
}

void check_can_settings(const SensorConfig& config) {
  const auto rates = config.can_bitrates.size();
  if (rates > 1 && rates != config.can.size())
    fail("can_bitrate: give one rate, or one for each of the {} in can", config.can.size());
  if (rates == 0 && config.can_listen_only)
    fail("can_listen_only: needs can_bitrate, without which the buses are left as they are");
}

std::vector<Option> sensor_options() {
  using enum Option::Type;
  return {
      {"can", kPath, "SOURCE",
       "auto (every bus), none, demo, a bus such as can0, or a CAN log; may be repeated", nullptr,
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
      {"can_bitrate", kNumber, "BIT/S",
       "Bring the buses up at this rate, or repeat it for each --can (default: leave them)",
       nullptr,
       [](Config& config, Texts rates) {
         config.sensors.can_bitrates.clear();
         for (const auto& rate : rates)
           config.sensors.can_bitrates.push_back(parse_whole(rate, 10'000, 1'000'000));
       }},
      {"can_listen_only", kFlag, "", "With --can-bitrate: do not even acknowledge frames",
       [](Config& config, Text text) { config.sensors.can_listen_only = text == "true"; }},
      {"gps", kPath, "SOURCE",
       "auto, none, demo, a serial device, gpsd, gpsd://HOST:PORT or an NMEA or UBX log",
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
