#include "proto/setting_table.h"

#include <sstream>

namespace pitlink {
namespace {

using Kind = Setting::Kind;
using Group = Setting::Group;

constexpr std::array<std::string_view, 2> kModeNames{"video", "snapshot"};
constexpr std::array<std::string_view, 2> kPreferNames{"smooth", "sharp"};

template <auto Member>
Setting::Access plain() {
  using Type = std::remove_reference_t<decltype(Settings().*Member)>;
  return {[](const Settings& settings) { return SettingValue(settings.*Member); },
          [](Settings& settings, const SettingValue& value) {
            settings.*Member = std::get<Type>(value);
          }};
}

/// For an enumeration. A name that is not among `Names` gives its first value.
template <auto Member, const auto& Names>
Setting::Access by_name() {
  using Type = std::remove_reference_t<decltype(Settings().*Member)>;
  return {[](const Settings& settings) {
            return SettingValue(std::string(Names.at(static_cast<std::size_t>(settings.*Member))));
          },
          [](Settings& settings, const SettingValue& value) {
            const auto found = std::ranges::find(Names, std::get<std::string>(value));
            settings.*Member = static_cast<Type>(found == Names.end() ? 0 : found - Names.begin());
          }};
}

// NOLINTNEXTLINE(*-throwing-static-initialization): only a lack of memory at the start can throw
const std::vector<Setting> kSettings{
    {.key = "running", .kind = Kind::kSwitch, .access = plain<&Settings::running>()},
    {.key = "shot",
     .kind = Kind::kNumber,
     .access = plain<&Settings::shot>(),
     .range = {-2e9, 2e9}},
    {.key = "mode",
     .kind = Kind::kChoice,
     .access = by_name<&Settings::mode, kModeNames>(),
     .choices = {{"video", "Video"}, {"snapshot", "Snapshots"}},
     .label = "Mode",
     .saved_as = "picture/mode",
     .flag = "--mode",
     .placeholder = "video|snapshot",
     .help = "Moving pictures, or a JPEG at each interval"},
    {.key = "size",
     .kind = Kind::kSize,
     .label = "Resolution",
     .saved_as = "picture/size",
     .flag = "--size",
     .placeholder = "WxH",
     .help = "Also qcif, cif, vga, 720p or 1080p (default: auto, the camera's)"},
    {.key = "fps",
     .kind = Kind::kNumber,
     .access = plain<&Settings::fps>(),
     .range = {kMinFps, kMaxFps},
     .label = "Frames a second",
     .saved_as = "picture/fps",
     .flag = "--fps",
     .placeholder = "N",
     .help = "Frames a second, 0.2 to 60 (default: 30)"},
    {.key = "interval_s",
     .kind = Kind::kNumber,
     .access = plain<&Settings::interval_s>(),
     .range = {0, kMaxIntervalSeconds},
     .label = "Seconds between snapshots",
     .saved_as = "picture/interval",
     .flag = "--interval",
     .placeholder = "SECONDS",
     .help = "Between snapshots; 0 takes one (default: 1)"},
    {.key = "codec",
     .kind = Kind::kChoice,
     .access = plain<&Settings::codec>(),
     .choices = {{"mpeg4", "MPEG-4"}, {"h264", "H.264"}},
     .label = "Codec",
     .saved_as = "picture/codec",
     .flag = "--codec",
     .placeholder = "mpeg4|h264",
     .help = "The video codec (default: mpeg4)"},
    {.key = "bitrate_kbit",
     .kind = Kind::kNumber,
     .access = plain<&Settings::bitrate_kbit>(),
     .range = {kMinBitrateKbit, kMaxBitrateKbit},
     .label = "Bitrate, kbit/s",
     .saved_as = "picture/bitrate",
     .flag = "--bitrate",
     .placeholder = "KBIT",
     .help = "The most that pictures may take (default: 4000)"},
    {.key = "quantizer",
     .kind = Kind::kNumber,
     .access = plain<&Settings::quantizer>(),
     .range = {kMinQuantizer, kMaxQuantizer, "to follow the bitrate"},
     .label = "Fixed quantiser",
     .saved_as = "picture/quantizer",
     .flag = "--quantizer",
     .placeholder = "Q",
     .help = "Fix the quality instead, from 2 (best) to 31"},
    {.key = "prefer",
     .kind = Kind::kChoice,
     .access = by_name<&Settings::prefer, kPreferNames>(),
     .choices = {{"smooth", "Smooth motion"}, {"sharp", "Sharp picture"}},
     .label = "On a weak link",
     .saved_as = "picture/prefer",
     .flag = "--prefer",
     .placeholder = "smooth|sharp",
     .help = "What to keep on a weak link: frame rate or detail"},
    {.key = "camera",
     .kind = Kind::kNumber,
     .access = plain<&Settings::camera>(),
     .range = {1, kMaxCameras},
     .group = Group::kCamera,
     .label = "Camera",
     .flag = "--camera",
     .placeholder = "N",
     .help = "The camera to show (default: 1)"},
    {.key = "inset",
     .kind = Kind::kNumber,
     .access = plain<&Settings::inset>(),
     .range = {1, kMaxCameras, "for none"},
     .group = Group::kCamera,
     .flag = "--inset",
     .placeholder = "N",
     .help = "A second camera, small"},
    {.key = "enhance",
     .kind = Kind::kRegion,
     .group = Group::kCamera,
     .flag = "--enhance",
     .placeholder = "L,T,W,H",
     .help = "Stretch the contrast in this region, given in percent"},
    {.key = "enhance_average",
     .kind = Kind::kSwitch,
     .access = plain<&Settings::enhance_average>(),
     .group = Group::kCamera,
     .saved_as = "picture/enhance_average",
     .flag = "--enhance-average",
     .placeholder = "on|off",
     .help = "Average four frames there against noise (default: on)"},
    {.key = "voice",
     .kind = Kind::kChoice,
     .access = plain<&Settings::voice>(),
     .choices = {{"mp3", "MP3"}, {"opus", "Opus"}},
     .group = Group::kRadio,
     .label = "Voice",
     .saved_as = "radio/voice",
     .flag = "--voice",
     .placeholder = "mp3|opus",
     .help = "The codec of both voices (default: mp3)"},
    {.key = "sample_rate",
     .kind = Kind::kChoice,
     .access = plain<&Settings::sample_rate>(),
     .choices = {{"4000", "4 kHz"},
                 {"8000", "8 kHz"},
                 {"11025", "11.025 kHz"},
                 {"16000", "16 kHz"},
                 {"22050", "22.05 kHz"},
                 {"32000", "32 kHz"},
                 {"44100", "44.1 kHz"},
                 {"48000", "48 kHz"}},
     .group = Group::kRadio,
     .label = "Sampling",
     .saved_as = "radio/sample_rate",
     .flag = "--sample-rate",
     .placeholder = "HZ",
     .help = "Of both voices, 4000 to 48000 (default: 44100)"},
    {.key = "talk",
     .kind = Kind::kChoice,
     .access = by_name<&Settings::talk, kTalkNames>(),
     .choices = {{"car", "As set on the car"},
                 {"open", "Open microphone"},
                 {"voice", "Voice-operated"},
                 {"button", "Wheel button"}},
     .group = Group::kRadio,
     .label = "Driver",
     .saved_as = "radio/talk",
     .flag = "--talk",
     .placeholder = "car|open|voice|button",
     .help = "When the driver is heard (default: as set on the car)"},
    {.key = "earpiece_percent",
     .kind = Kind::kNumber,
     .access = plain<&Settings::earpiece_percent>(),
     .range = {0, kMaxVolumePercent},
     .group = Group::kRadio,
     .label = "Earpiece, %",
     .saved_as = "radio/earpiece",
     .flag = "--earpiece",
     .placeholder = "PERCENT",
     .help = "The driver's volume, to 400 (default: 100)"},
    {.key = "high_pass",
     .kind = Kind::kSwitch,
     .access = plain<&Settings::high_pass>(),
     .group = Group::kRadio,
     .label = "Cut rumble",
     .saved_as = "radio/high_pass",
     .flag = "--high-pass",
     .placeholder = "on|off",
     .help = "The car's filter against rumble (default: on)"},
    {.key = "denoise",
     .kind = Kind::kSwitch,
     .access = plain<&Settings::denoise>(),
     .group = Group::kRadio,
     .label = "Cut noise",
     .saved_as = "radio/denoise",
     .flag = "--denoise",
     .placeholder = "on|off",
     .help = "The car's noise suppression (default: on)"},
    {.key = "auto_gain",
     .kind = Kind::kSwitch,
     .access = plain<&Settings::auto_gain>(),
     .group = Group::kRadio,
     .label = "Auto gain",
     .saved_as = "radio/auto_gain",
     .flag = "--auto-gain",
     .placeholder = "on|off",
     .help = "The car's automatic gain (default: on)"},
    {.key = "limiter",
     .kind = Kind::kSwitch,
     .access = plain<&Settings::limiter>(),
     .group = Group::kRadio,
     .label = "Ear limiter",
     .saved_as = "radio/limiter",
     .flag = "--limiter",
     .placeholder = "on|off",
     .help = "The earpiece's limiter (default: on)"},
    {.key = "link_tones",
     .kind = Kind::kSwitch,
     .access = plain<&Settings::link_tones>(),
     .group = Group::kRadio,
     .label = "Link tones",
     .saved_as = "radio/link_tones",
     .flag = "--link-tones",
     .placeholder = "on|off",
     .help = "Tones in the earpiece for link lost and back (default: on)"},
};

}  // namespace

const std::vector<Setting>& setting_table() { return kSettings; }

const Setting* find_setting(std::string_view key) {
  const auto found = std::ranges::find(kSettings, key, &Setting::key);
  return found == kSettings.end() ? nullptr : &*found;
}

std::string to_string(const SettingValue& value) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(12);
  std::visit([&](const auto& held) { text << std::boolalpha << held; }, value);
  return text.str();
}

std::string Setting::choices_in_words() const {
  std::string words;
  for (const auto& choice : choices) {
    if (!words.empty()) words += &choice == &choices.back() ? " or " : ", ";
    words += choice.text;
  }
  return words;
}

std::string Setting::objection(const Settings& settings) const {
  if (kind == Kind::kChoice) {
    const auto text = to_string(access.get(settings));
    if (std::ranges::count(choices, text, &Choice::text) > 0) return "";
    return std::string(key) + " must be " + choices_in_words();
  }
  if (kind != Kind::kNumber) return "";
  const auto value = access.get(settings);
  const double number =
      std::holds_alternative<int>(value) ? std::get<int>(value) : std::get<double>(value);
  if (number >= range.low && number <= range.high) return "";
  auto words =
      std::string(key) + " must be from " + to_string(range.low) + " to " + to_string(range.high);
  if (range.or_zero == nullptr) return words;
  return number == 0 ? "" : words + ", or 0 " + range.or_zero;
}

}  // namespace pitlink
