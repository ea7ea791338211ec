#include "pit/ui/memory.h"

#include <QSettings>

#include "common/sys/log.h"
#include "common/sys/machine.h"
#include "common/sys/parse.h"
#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

constexpr std::array<std::pair<const char*, bool Settings::*>, 6> kRememberedSwitches{
    {{"picture/enhance_average", &Settings::enhance_average},
     {"radio/high_pass", &Settings::high_pass},
     {"radio/denoise", &Settings::denoise},
     {"radio/auto_gain", &Settings::auto_gain},
     {"radio/limiter", &Settings::limiter},
     {"radio/link_tones", &Settings::link_tones}}};

QString file_name() { return qt((default_key_file().parent_path() / "pit.ini").string()); }

}  // namespace

Memory recall() {
  const QSettings file(file_name(), QSettings::IniFormat);
  Memory memory{.duplex = file.value("radio/duplex").toBool(),
                .overlay = file.value("window/overlay").toBool(),
                .geometry = file.value("window/geometry").toByteArray()};
  const auto read = [&](const char* key, const auto& take) {
    const auto before = memory.settings;
    try {
      if (file.contains(key)) take(file.value(key).toString().toStdString());
      if (const auto wrong = objection(memory.settings); !wrong.empty())
        throw std::runtime_error(wrong);
    } catch (const std::runtime_error& error) {
      memory.settings = before;
      log_warning("{}: {}: {}", file.fileName().toStdString(), key, error.what());
    }
  };
  using Text = const std::string&;
  auto& settings = memory.settings;
  read("car/address", [&](Text text) { memory.car = parse_address(text); });
  read("car/second", [&](Text text) { memory.second_car = parse_address(text); });
  read("picture/mode", [&](Text text) {
    settings.mode = static_cast<Mode>(parse_choice(text, {"video", "snapshot"}));
  });
  read("picture/codec", [&](Text text) { settings.codec = text; });
  read("picture/size", [&](Text text) { settings.size = parse_picture_size(text); });
  read("picture/fps", [&](Text text) { settings.fps = parse_number(text, kMinFps, kMaxFps); });
  read("picture/interval",
       [&](Text text) { settings.interval_s = parse_number(text, 0, kMaxIntervalSeconds); });
  read("picture/bitrate", [&](Text text) {
    settings.bitrate_kbit = parse_whole(text, kMinBitrateKbit, kMaxBitrateKbit);
  });
  read("picture/quantizer",
       [&](Text text) { settings.quantizer = parse_whole(text, 0, kMaxQuantizer); });
  read("picture/prefer", [&](Text text) {
    settings.prefer = static_cast<Prefer>(parse_choice(text, {"smooth", "sharp"}));
  });
  read("radio/sample_rate", [&](Text text) {
    settings.sample_rate = parse_whole(text, kSampleRates.front(), kSampleRates.back());
  });
  read("radio/voice", [&](Text text) { settings.voice = text; });
  read("radio/talk",
       [&](Text text) { settings.talk = static_cast<Talk>(parse_choice(text, kTalkNames)); });
  read("radio/earpiece",
       [&](Text text) { settings.earpiece_percent = parse_whole(text, 0, kMaxVolumePercent); });
  read("radio/volume",
       [&](Text text) { memory.volume_percent = parse_whole(text, 0, kMaxVolumePercent); });
  read("radio/microphone",
       [&](Text text) { memory.devices.microphone = text.empty() ? "auto" : text; });
  read("radio/speaker", [&](Text text) { memory.devices.speaker = text.empty() ? "auto" : text; });
  for (const auto& entry : kRememberedSwitches) {
    read(entry.first,
         [&](Text text) { settings.*entry.second = parse_choice(text, {"true", "false"}) == 0; });
  }
  return memory;
}

void remember(const Memory& memory) {
  QSettings file(file_name(), QSettings::IniFormat);
  const auto& settings = memory.settings;
  if (memory.car) file.setValue("car/address", qt(to_string(*memory.car)));
  memory.second_car ? file.setValue("car/second", qt(to_string(*memory.second_car)))
                    : file.remove("car/second");
  file.setValue("picture/mode", settings.mode == Mode::kVideo ? "video" : "snapshot");
  file.setValue("picture/codec", qt(settings.codec));
  file.setValue("picture/size", settings.size.empty() ? "auto" : qt(to_string(settings.size)));
  file.setValue("picture/fps", settings.fps);
  file.setValue("picture/interval", settings.interval_s);
  file.setValue("picture/bitrate", settings.bitrate_kbit);
  file.setValue("picture/quantizer", settings.quantizer);
  file.setValue("picture/prefer", settings.prefer == Prefer::kSmooth ? "smooth" : "sharp");
  file.setValue("radio/sample_rate", settings.sample_rate);
  file.setValue("radio/voice", qt(settings.voice));
  file.setValue("radio/talk",
                qt(std::string(kTalkNames.at(static_cast<std::size_t>(settings.talk)))));
  file.setValue("radio/earpiece", settings.earpiece_percent);
  file.setValue("radio/volume", memory.volume_percent);
  file.setValue("radio/microphone", qt(memory.devices.microphone));
  file.setValue("radio/speaker", qt(memory.devices.speaker));
  for (const auto& [key, setting] : kRememberedSwitches) file.setValue(key, settings.*setting);
  file.setValue("radio/duplex", memory.duplex);
  file.setValue("window/overlay", memory.overlay);
  file.setValue("window/geometry", memory.geometry);
}

}  // namespace pitlink::pit
