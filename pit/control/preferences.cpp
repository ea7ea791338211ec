#include "pit/control/preferences.h"

#include "common/sys/log.h"
#include "common/sys/machine.h"
#include "common/sys/parse.h"
#include "pit/control/ini_file.h"
#include "pit/control/migrate_ini.h"
#include "pit/control/setting_text.h"
#include "proto/lower_case.h"

namespace pitlink::pit {
namespace {

IniFile read_ini(const fs::path& file) {
  std::error_code ignored;
  IniFile ini(fs::exists(file, ignored) ? read_text(file, 1 << 20) : "");
  migrate_from_qsettings(ini);
  return ini;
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

/// Every key, with no value where the file is not to have it.
std::map<std::string, std::optional<std::string>> values_of(const Preferences& preferences) {
  const auto address = [](const std::optional<Address>& car) {
    return car ? std::optional(to_string(*car)) : std::nullopt;
  };
  const auto& sound = preferences.sound;
  const auto& window = preferences.window;
  std::map<std::string, std::optional<std::string>> values{
      {"car/address", address(preferences.car)},
      {"car/second", address(preferences.second_car)},
      {"radio/volume", fmt::to_string(sound.volume_percent)},
      {"radio/microphone", sound.devices.microphone},
      {"radio/speaker", sound.devices.speaker},
      {"radio/duplex", fmt::to_string(sound.duplex)},
      {"window/overlay", fmt::to_string(window.overlay)},
      {"window/geometry", window.geometry.empty() ? std::nullopt : std::optional(window.geometry)}};
  for (const auto& setting : setting_table()) {
    if (setting.saved_as != nullptr)
      values[setting.saved_as] = text_of(setting, preferences.settings);
  }
  return values;
}

}  // namespace

fs::path usual_preferences_file() { return default_key_file().parent_path() / "pit.ini"; }

Preferences PreferencesFile::read() {
  IniFile ini("");
  try {
    ini = read_ini(path_);
  } catch (const std::runtime_error& error) {
    log_warning("{}", error.what());
  }
  const auto read_key = [&](const char* key, const auto& take) {
    try {
      if (const auto text = ini.get(key)) take(*text);
    } catch (const std::runtime_error& error) {
      log_warning("{}: {}: {}", path_.string(), key, error.what());
    }
  };
  using Text = const std::string&;
  Preferences preferences;
  auto& sound = preferences.sound;
  for (const auto& setting : setting_table()) {
    if (setting.saved_as != nullptr)
      read_key(setting.saved_as,
               [&](Text text) { take_setting(setting, text, preferences.settings); });
  }
  read_key("car/address", [&](Text text) { preferences.car = parse_address(text); });
  read_key("car/second", [&](Text text) { preferences.second_car = parse_address(text); });
  read_key("radio/volume",
           [&](Text text) { sound.volume_percent = parse_whole(text, 0, kMaxVolumePercent); });
  read_key("radio/microphone",
           [&](Text text) { sound.devices.microphone = text.empty() ? "auto" : text; });
  read_key("radio/speaker",
           [&](Text text) { sound.devices.speaker = text.empty() ? "auto" : text; });
  read_key("radio/duplex", [&](Text text) { sound.duplex = is_on(text); });
  read_key("window/overlay", [&](Text text) { preferences.window.overlay = is_on(text); });
  read_key("window/geometry", [&](Text text) { preferences.window.geometry = text; });
  known_ = preferences;
  return preferences;
}

void PreferencesFile::write(const Preferences& preferences) {
  auto ini = read_ini(path_);
  const auto before = ini.text();
  const auto known = values_of(known_);
  for (const auto& [key, value] : values_of(preferences)) {
    if (value == known.at(key)) continue;
    if (value) {
      ini.set(key, *value);
    } else {
      ini.remove(key);
    }
  }
  if (const auto after = ini.text(); after != before) replace_file(path_, as_bytes(after));
  known_ = preferences;
}

}  // namespace pitlink::pit
