// Reads pitlink-car's arguments, and the config file that they name.
#pragma once

#include <optional>

#include "car/config/config.h"

namespace pitlink::car {

struct Invocation {
  enum class Job : std::uint8_t { kRun, kKey, kNewKey, kDevices, kCheck, kWifi, kCan, kReport };

  Job job = Job::kRun;
  Config config;
  std::string report_file;
  /// Only a report goes ahead with a config that does not load.
  std::string config_error;
};

/// Empty after printing the help or the version. Throws on anything wrong.
[[nodiscard]] std::optional<Invocation> read_command_line(int argc, const char* const* argv);

}  // namespace pitlink::car
