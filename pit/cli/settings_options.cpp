#include "pit/cli/settings_options.h"

#include "common/sys/parse.h"
#include "pit/control/setting_text.h"

namespace pitlink::pit {
namespace {

void take_setting(const Setting& setting, std::string text, Options& options) {
  const std::string_view key = setting.key;
  if (setting.kind == Setting::Kind::kSwitch)
    text = parse_choice(text, {"on", "off"}) == 0 ? "true" : "false";
  // Here it is --bitrate that ends a fixed quality, not a quantiser of 0.
  if (key == "quantizer") (void)parse_whole(text, kMinQuantizer, kMaxQuantizer);
  Settings trial;
  set_from_text(setting, text, trial);
  options.settings.emplace_back([&setting, key, text](Settings& settings) {
    set_from_text(setting, text, settings);
    if (key == "bitrate_kbit") settings.quantizer = 0;
  });
}

}  // namespace

void add_setting_options(CLI::App& app, Options& options) {
  for (const auto& setting : setting_table()) {
    if (setting.flag == nullptr) continue;
    add(app, setting.flag, setting.placeholder, setting.help,
        [&setting, &options](Text text) { take_setting(setting, text, options); });
  }
  app.get_option("--quantizer")->excludes("--bitrate");
}

}  // namespace pitlink::pit
