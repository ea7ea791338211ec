#include "pit/settings_options.h"

#include "common/sys/parse.h"

namespace pitlink::pit {
namespace {

auto setter_for(Options& options) {
  return [&options]<typename T>(T Settings::* setting, const T& value) {
    options.settings.emplace_back(
        [setting, value](Settings& settings) { settings.*setting = value; });
  };
}

Region parse_region(Text text) {
  const auto parts =
      parse_numbers(text, 4, "LEFT,TOP,WIDTH,HEIGHT in percent, such as 0,50,100,50");
  const auto part = [&](std::size_t index) {
    return static_cast<int>(std::lround(std::clamp(parts[index], -1.0, 101.0) * 10));
  };
  const Region region{part(0), part(1), part(2), part(3)};
  if (!objection({.enhance = region}).empty())
    fail("must lie within the picture, which is 100 wide and high");
  return region;
}

}  // namespace

void add_picture_options(CLI::App& app, Options& options) {
  const auto set = setter_for(options);
  add(app, "--mode", "video|snapshot", "Moving pictures, or a JPEG at each interval",
      [=](Text text) {
        set(&Settings::mode, static_cast<Mode>(parse_choice(text, {"video", "snapshot"})));
      });
  add(app, "--size", "WxH", "Also qcif, cif, vga, 720p or 1080p (default: auto, the camera's)",
      [=](Text text) { set(&Settings::size, parse_picture_size(text)); });
  add(app, "--fps", "N", "Frames a second, 0.2 to 60 (default: 30)",
      [=](Text text) { set(&Settings::fps, parse_number(text, kMinFps, kMaxFps)); });
  add(app, "--interval", "SECONDS", "Between snapshots; 0 takes one (default: 1)",
      [=](Text text) { set(&Settings::interval_s, parse_number(text, 0, kMaxIntervalSeconds)); });
  add(app, "--codec", "mpeg4|h264", "The video codec (default: mpeg4)", [=](Text text) {
    (void)parse_choice(text, {"mpeg4", "h264"});
    set(&Settings::codec, text);
  });
  auto* bitrate = add(
      app, "--bitrate", "KBIT", "The most that pictures may take (default: 4000)", [=](Text text) {
        set(&Settings::bitrate_kbit, parse_whole(text, kMinBitrateKbit, kMaxBitrateKbit));
        set(&Settings::quantizer, 0);
      });
  add(app, "--quantizer", "Q", "Fix the quality instead, from 2 (best) to 31", [=](Text text) {
    set(&Settings::quantizer, parse_whole(text, kMinQuantizer, kMaxQuantizer));
  })->excludes(bitrate);
  add(app, "--prefer", "smooth|sharp", "What to keep on a weak link: frame rate or detail",
      [=](Text text) {
        set(&Settings::prefer, static_cast<Prefer>(parse_choice(text, {"smooth", "sharp"})));
      });
}

void add_camera_options(CLI::App& app, Options& options) {
  const auto set = setter_for(options);
  add(app, "--camera", "N", "The camera to show (default: 1)",
      [=](Text text) { set(&Settings::camera, parse_whole(text, 1, kMaxCameras)); });
  add(app, "--inset", "N", "A second camera, small",
      [=](Text text) { set(&Settings::inset, parse_whole(text, 0, kMaxCameras)); });
  add(app, "--enhance", "L,T,W,H", "Stretch the contrast in this region, given in percent",
      [=](Text text) { set(&Settings::enhance, parse_region(text)); });
  add(app, "--enhance-average", "on|off", "Average four frames there against noise (default: on)",
      [=](Text text) { set(&Settings::enhance_average, parse_choice(text, {"on", "off"}) == 0); });
}

void add_radio_options(CLI::App& app, Options& options) {
  const auto set = setter_for(options);
  for (const auto& [name, setting, help] :
       {std::tuple{"--high-pass", &Settings::high_pass,
                   "The car's filter against rumble (default: on)"},
        {"--denoise", &Settings::denoise, "The car's noise suppression (default: on)"},
        {"--auto-gain", &Settings::auto_gain, "The car's automatic gain (default: on)"},
        {"--limiter", &Settings::limiter, "The earpiece's limiter (default: on)"},
        {"--link-tones", &Settings::link_tones,
         "Tones in the earpiece for link lost and back (default: on)"}}) {
    add(app, name, "on|off", help, [set, member = setting](Text text) {
      set(member, parse_choice(text, {"on", "off"}) == 0);
    });
  }
  add(app, "--talk", "car|open|voice|button",
      "When the driver is heard (default: as set on the car)",
      [=](Text text) { set(&Settings::talk, static_cast<Talk>(parse_choice(text, kTalkNames))); });
  add(app, "--earpiece", "PERCENT", "The driver's volume, to 400 (default: 100)", [=](Text text) {
    set(&Settings::earpiece_percent, parse_whole(text, 0, kMaxVolumePercent));
  });
  add(app, "--volume", "PERCENT", "The pit's volume, to 400 (default: 100)",
      [&](Text text) { options.volume_percent = parse_whole(text, 0, kMaxVolumePercent); });
  app.add_flag("--radio-check", options.radio_check,
               "With --headless, send a tone to the car and back once the link is up");
  add(app, "--voice", "mp3|opus", "The codec of both voices (default: mp3)", [=](Text text) {
    (void)parse_choice(text, {"mp3", "opus"});
    set(&Settings::voice, text);
  });
  add(app, "--sample-rate", "HZ", "Of both voices, 4000 to 48000 (default: 44100)", [=](Text text) {
    set(&Settings::sample_rate,
        kSampleRates.at(parse_choice(
            text, {"4000", "8000", "11025", "16000", "22050", "32000", "44100", "48000"})));
  });
}

}  // namespace pitlink::pit
