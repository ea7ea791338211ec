#include "pit/control/preferences.h"

#include "common/sys/log.h"
#include "common/sys/machine.h"
#include "common/sys/parse.h"
#include "pit/control/ini_file.h"
#include "pit/control/setting_text.h"
#include "proto/lower_case.h"

namespace pitlink::pit {
namespace {

std::string text_or_nothing(const fs::path& file) {
  std::error_code ignored;
  return fs::exists(file, ignored) ? read_text(file, 1 << 20) : "";
}

bool is_on(const std::string& text) {
  const auto word = lower_case(text);
  if (word == "yes" || word == "on" || word == "1") return true;
  if (word == "no" || word == "off" || word == "0" || word.empty()) return false;
  return parse_choice(word, {"true", "false"}) == 0;
}

void take_setting(const Setting& setting, const std::string& text, Settings& settings) {
  if (setting.kind == Setting::Kind::kSwitch) {
    setting.access.set(settings, is_on(text));
  } else {
    set_from_text(setting, text, settings);
  }
}

}  // namespace

fs::path usual_preferences_file() { return default_key_file().parent_path() / "pit.ini"; }

Preferences read_preferences(const fs::path& file) {
  IniFile ini("");
  try {
    ini = IniFile(text_or_nothing(file));
  } catch (const std::runtime_error& error) {
    log_warning("{}", error.what());
  }
  const auto read = [&](const char* key, const auto& take) {
    try {
      if (const auto text = ini.get(key)) take(*text);
    } catch (const std::runtime_error& error) {
      log_warning("{}: {}: {}", file.string(), key, error.what());
    }
  };
  using Text = const std::string&;
  Preferences preferences;
  auto& sound = preferences.sound;
  for (const auto& setting : setting_table()) {
    if (setting.saved_as != nullptr)
      read(setting.saved_as, [&](Text text) { take_setting(setting, text, preferences.settings); });
  }
  read("car/address", [&](Text text) { preferences.car = parse_address(text); });
  read("car/second", [&](Text text) { preferences.second_car = parse_address(text); });
  read("radio/volume",
       [&](Text text) { sound.volume_percent = parse_whole(text, 0, kMaxVolumePercent); });
  read("radio/microphone",
       [&](Text text) { sound.devices.microphone = text.empty() ? "auto" : text; });
  read("radio/speaker", [&](Text text) { sound.devices.speaker = text.empty() ? "auto" : text; });
  read("radio/duplex", [&](Text text) { sound.duplex = is_on(text); });
  read("window/overlay", [&](Text text) { preferences.window.overlay = is_on(text); });
  read("window/geometry", [&](Text text) { preferences.window.geometry = text; });
  return preferences;
}

void write_preferences(const fs::path& file, const Preferences& preferences) {
  try {
    const auto before = text_or_nothing(file);
    IniFile ini(before);
    for (const auto& setting : setting_table()) {
      if (setting.saved_as != nullptr)
        ini.set(setting.saved_as, text_of(setting, preferences.settings));
    }
    if (preferences.car) ini.set("car/address", to_string(*preferences.car));
    ini.remove("car/second");
    if (preferences.second_car) ini.set("car/second", to_string(*preferences.second_car));
    const auto& sound = preferences.sound;
    ini.set("radio/volume", fmt::to_string(sound.volume_percent));
    ini.set("radio/microphone", sound.devices.microphone);
    ini.set("radio/speaker", sound.devices.speaker);
    ini.set("radio/duplex", fmt::to_string(sound.duplex));
    ini.set("window/overlay", fmt::to_string(preferences.window.overlay));
    if (!preferences.window.geometry.empty())
      ini.set("window/geometry", preferences.window.geometry);
    if (const auto after = ini.text(); after != before) replace_file(file, as_bytes(after));
  } catch (const std::runtime_error& error) {
    log_warning("the settings are not saved: {}", error.what());
  }
}

}  // namespace pitlink::pit
