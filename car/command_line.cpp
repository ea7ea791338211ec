#include "car/command_line.h"

#include <unistd.h>

#include <CLI/CLI.hpp>

#include "common/sys/error.h"

namespace pitlink::car {
namespace {

constexpr const char* kSystemConfig = "/etc/pitlink/car.toml";

std::string flag_for(const Option& option) {
  auto flag = std::string("--") + option.key;
  std::ranges::replace(flag, '_', '-');
  return flag;
}

Config read_config(const CLI::App& app, const std::string& config_file) {
  Config config;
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
  return config;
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
  auto* key =
      app.add_subcommand("key", "Make the key if there is none, and print the pairing code");
  key->add_flag("--new")->description(
      "Replace a key that has leaked; every pit must then pair again");
  const auto* check = app.add_subcommand(
      "check", "Try the devices, the disk, the Wi-Fi and the encoder, and say what to fix");
  const auto* wifi =
      app.add_subcommand("wifi", "Set up the Wi-Fi from the wifi_ settings, and keep it up");
  const auto* devices =
      app.add_subcommand("devices", "List what is plugged in, and what it can do");
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& done) {
    app.exit(done);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    fail("{} (--help lists the options)", error.what());
  }
  Invocation invocation{.config = read_config(app, config_file)};
  if (key->parsed())
    invocation.job = key->count("--new") > 0 ? Invocation::Job::kNewKey : Invocation::Job::kKey;
  if (check->parsed()) invocation.job = Invocation::Job::kCheck;
  if (wifi->parsed()) invocation.job = Invocation::Job::kWifi;
  if (devices->parsed()) invocation.job = Invocation::Job::kDevices;
  return invocation;
}

}  // namespace pitlink::car
