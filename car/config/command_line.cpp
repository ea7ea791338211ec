#include "car/config/command_line.h"

#include <unistd.h>

#include <CLI/CLI.hpp>

#include "common/sys/error.h"
#include "common/sys/parse_arguments.h"

namespace pitlink::car {
namespace {

constexpr const char* kSystemConfig = "/etc/pitlink/car.toml";

std::string flag_for(const Option& option) {
  auto flag = std::string("--") + option.key;
  std::ranges::replace(flag, '_', '-');
  return flag;
}

void read_config(Config& config, const CLI::App& app, const std::string& config_file) {
  if (app.count("--config") == 0 && fs::exists(config_file) &&
      access(config_file.c_str(), R_OK) != 0)
    fail("only root and the service may read {} (use sudo, or name another file with --config)",
         config_file);
  if (app.count("--config") > 0 || fs::exists(config_file)) apply_config_file(config, config_file);
  // A key on the command line outranks `insecure = true` in the file.
  if (app.count("--key") > 0) config.insecure = false;
  for (const auto& option : options()) {
    try {
      if (const auto& values = app.get_option(flag_for(option))->results(); !values.empty())
        option.apply(config, values);
    } catch (const std::runtime_error& error) {
      fail("{}: {}", flag_for(option), error.what());
    }
  }
  if (std::cmp_greater(config.display.camera, config.camera_count))
    fail("framebuffer_camera: there is no camera {}", config.display.camera);
  check_can_settings(config.sensors);
}

void add_jobs(CLI::App& app, Invocation& invocation) {
  using enum Invocation::Job;
  const auto add = [&](const char* name, Invocation::Job job, const char* help) {
    return app.add_subcommand(name, help)->preparse_callback([&invocation, job](std::size_t) {
      invocation.job = job;
    });
  };
  add("key", kKey, "Make the key if there is none, and print the pairing code")
      ->add_flag_callback(
          "--new", [&invocation] { invocation.job = kNewKey; },
          "Replace a key that has leaked; every pit must then pair again");
  add("check", kCheck, "Try the devices, the disk, the Wi-Fi and the encoder, and say what to fix");
  add("wifi", kWifi, "Set up the Wi-Fi from the wifi_ settings, and keep it up");
  add("can", kCan, "Bring the CAN buses up at can_bitrate, and keep them up");
  add("devices", kDevices, "List what is plugged in, and what it can do");
  add("report", kReport, "Pack all that a bug report needs, with no key or password")
      ->add_option("FILE", invocation.report_file, "A new .tar.gz")
      ->required();
}

}  // namespace

std::optional<Invocation> read_command_line(int argc, const char* const* argv) {
  CLI::App app("Streams a car's camera and radio to the pit, and records them.", "pitlink-car");
  app.set_version_flag("--version", "pitlink-car " PITLINK_VERSION);
  app.set_help_all_flag("--help-all", "Print the help of every command");
  app.get_formatter()->column_width(32);
  std::string config_file = kSystemConfig;
  app.add_option("--config", config_file,
                 "Settings in TOML; options override them (default: /etc/pitlink/car.toml)")
      ->type_name("FILE");
  for (const auto& option : options()) {
    const std::string help = option.help;
    if (option.type == Option::Type::kFlag) {
      app.add_flag(flag_for(option), help);
    } else {
      auto* added = app.add_option(flag_for(option), help)->type_name(option.placeholder);
      if (option.set_list) added->take_all();
    }
  }
  app.get_option("--key")->excludes("--insecure");
  app.fallthrough()->require_subcommand(0, 1);
  Invocation invocation;
  add_jobs(app, invocation);
  if (!parse_arguments(app, argc, argv)) return std::nullopt;
  try {
    read_config(invocation.config, app, config_file);
  } catch (const std::runtime_error& error) {
    if (invocation.job != Invocation::Job::kReport) throw;
    invocation.config_error = error.what();
  }
  return invocation;
}

}  // namespace pitlink::car
