#include "car/config/config.h"

#include "common/net/key.h"
#include "common/sys/error.h"
#include "common/sys/parse.h"
#include "proto/settings.h"

namespace pitlink::car {
namespace {

using Text = const std::string&;

std::vector<Option> general_options() {
  using enum Option::Type;
  return {
      {"name", kText, "TEXT", "The car's name, as the pit shows it (default: the host name)",
       [](Config& config, Text text) { config.name = parse_name(text); }},
      {"number", kNumber, "N", "The car's racing number",
       [](Config& config, Text text) { config.number = parse_whole(text, 0, 9999); }},
      {"listen", kText, "HOST:PORT",
       "Where to wait for the pit (default: every address, port 7460)",
       [](Config& config, Text text) { config.listen = parse_address(text); }},
      {"key", kPath, "FILE", "The key file, made on first start (default: ~/.config/pitlink/key)",
       [](Config& config, Text text) {
         refuse_pairing_code(fs::path(text).filename().string(), "the name of a key file");
         config.key_file = checked_path(text);
       }},
      {"insecure", kFlag, "", "No key and no encryption; the pit needs --insecure too",
       [](Config& config, Text text) { config.insecure = text == "true"; }},
      {"congestion", kText, "NAME",
       "TCP's congestion control: auto (BBR if allowed), bbr, cubic or reno",
       [](Config& config, Text text) {
         (void)parse_choice(text, {"auto", "bbr", "cubic", "reno"});
         config.congestion = text;
       }},
      {"announce", kSwitch, "true|false", "Let pits find the car through Avahi (default: true)",
       [](Config& config, Text text) {
         config.announce = parse_choice(text, {"true", "false"}) == 0;
       }},
      {"loop", kFlag, "", "Repeat sources that are files",
       [](Config& config, Text text) { config.loop = text == "true"; }},
  };
}

std::vector<Option> radio_options() {
  using enum Option::Type;
  return {
      {"mic", kPath, "SOURCE", "auto, none, demo, an ALSA device or a sound file",
       [](Config& config, Text text) { check_microphone_name(config.radio.microphone = text); }},
      {"speaker", kPath, "SINK", "The earpiece: auto, none, an ALSA device or a .wav file",
       [](Config& config, Text text) { check_speaker_name(config.radio.speaker = text); }},
      {"mic_reference", kPath, "SOURCE",
       "A microphone that faces the noise: none, left, right, or a second device",
       [](Config& config, Text text) { check_microphone_name(config.mic_reference = text); }},
      {"talk", kText, "MODE",
       "When the driver is heard: open, voice or button (default: button if there is one, else "
       "open)",
       [](Config& config, Text text) {
         config.talk = static_cast<Talk>(1 + parse_choice(text, {"open", "voice", "button"}));
       }},
      {"button", kPath, "DEVICE", "The input device of the steering wheel's talk button",
       [](Config& config, Text text) { config.button = text == "none" ? "" : checked_path(text); }},
      {"button_code", kNumber, "N", "Its key's code, as evtest shows it (default: any key)",
       [](Config& config, Text text) { config.button_code = parse_whole(text, 0, 767); }},
  };
}

std::vector<Option> record_options() {
  using enum Option::Type;
  return {
      {"record", kPath, "DIR|none", "Where outings go (default: ~/.local/share/pitlink/car)",
       [](Config& config, Text text) {
         config.record.folder = text == "none" ? "" : checked_path(text);
       }},
      {"record_mount", kPath, "DIR", "Record only while a disk is mounted here",
       [](Config& config, Text text) { config.record.mount = checked_path(text); }},
      {"record_encode", kText, "own|shared|auto|live",
       "own encodes apart for the recording, and shared once for it and the pit; auto takes own "
       "while the board has room; live records the pit's picture (default: own)",
       [](Config& config, Text text) {
         config.record.encode = static_cast<RecordEncode>(parse_choice(text, kRecordEncodeNames));
       }},
      {"record_codec", kText, "mpeg4|h264|camera",
       "h264 uses a hardware encoder if there is one; camera keeps a camera's own H.264 (default: "
       "mpeg4)",
       [](Config& config, Text text) {
         config.record.codec =
             static_cast<RecordCodec>(parse_choice(text, {"mpeg4", "h264", "camera"}));
       }},
      {"record_bitrate", kNumber, "KBIT", "The most that a shared encode takes (default: 4000)",
       [](Config& config, Text text) {
         config.record.bitrate.kbit = parse_whole(text, kMinBitrateKbit, kMaxBitrateKbit);
       }},
      {"record_quantizer", kNumber, "Q",
       "The recording's quality, from 2 (best) to 31 (default: 6)",
       [](Config& config, Text text) {
         config.record.quantizer = parse_whole(text, kMinQuantizer, kMaxQuantizer);
       }},
      {"segment_seconds", kNumber, "N", "The length of each recorded file (default: 60)",
       [](Config& config, Text text) {
         config.record.segment_length = from_seconds(parse_number(text, 1, 3600));
       }},
      {"snapshot_seconds", kNumber, "N",
       "Time between recorded snapshots; 0 for none (default: 10)",
       [](Config& config, Text text) {
         config.record.snapshot_interval = from_seconds(parse_number(text, 0, 3600));
       }},
      {"reserve_mb", kNumber, "N", "Space that recording leaves free (default: 100)",
       [](Config& config, Text text) {
         config.record.reserve_bytes = parse_whole(text, 1, 1'000'000) * 1'000'000LL;
       }},
      {"remove_unconfirmed", kFlag, "",
       "When space runs low, also remove old outings that no pit holds",
       [](Config& config, Text text) { config.record.remove_unconfirmed = text == "true"; }},
  };
}

}  // namespace

fs::path checked_path(Text text) {
  if (text.empty()) fail("must be a path");
  return text;
}

std::span<const Option> options() {
  static const auto kAll = [] {
    std::vector<Option> all;
    for (const auto& group :
         {general_options(), camera_options(), display_options(), radio_options(), sensor_options(),
          record_options(), wifi_options()}) {
      all.insert(all.end(), group.begin(), group.end());
    }
    return all;
  }();
  return kAll;
}

}  // namespace pitlink::car
