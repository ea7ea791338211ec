#include "car/camera/pixel_formats.h"
#include "car/camera/ribbon_list.h"
#include "car/config/config.h"
#include "common/sys/error.h"
#include "common/sys/media_file.h"
#include "common/sys/parse.h"
#include "proto/lower_case.h"

namespace pitlink::car {
namespace {

using Text = const std::string&;
using Texts = const std::vector<std::string>&;

bool names_device(Text name) {
  return name.starts_with("/dev/") || name.starts_with(kRibbonPrefix);
}

std::string checked_camera(Text name, const fs::path& config_file) {
  if (name == "auto" || name == "none" || name == "demo" || name == "-" || names_device(name))
    return name;
  // A stick is mounted, and a pipe made, after the car has started. A bare name that is missing,
  // which in a config file is one beside that file, is more likely a slip.
  const fs::path path = name;
  const bool may_come = path.is_absolute() && path.parent_path() != config_file.parent_path();
  if (!may_come && !fs::exists(name))
    fail(
        "there is no file \"{}\" (use auto, none, demo, -, a device in /dev, ribbon:1 or a video "
        "file)",
        name);
  if (fs::is_regular_file(name)) (void)MediaFile(name, AVMEDIA_TYPE_VIDEO);
  return name;
}

std::uint32_t checked_format(Text name) {
  const auto formats = usable_formats();
  const auto found = std::ranges::find(formats, name, format_name);
  if (found == formats.end() && name != "auto")
    fail("must be auto or one of {}, not \"{}\"", format_names(formats), name);
  return found != formats.end() ? *found : 0;
}

void require_one_for_each(Texts values) {
  if (values.empty() || values.size() > kMaxCameras)
    fail("takes 1 to {} values, one for each camera", kMaxCameras);
}

void set_sources(Config& config, Texts sources) {
  require_one_for_each(sources);
  config.camera_count = sources.size();
  for (std::size_t index = 0; index < sources.size(); ++index) {
    const auto& source = config.cameras.at(index).source =
        checked_camera(sources[index], config.file);
    if ((source == "-" || names_device(source)) && std::ranges::count(sources, source) > 1)
      fail("{} can be only one of the cameras", source);
  }
}

/// One value is for every camera, and several go to the cameras in order.
Option for_each_camera(const char* key, Option::Type type, const char* placeholder,
                       const char* help, void (*set)(CameraConfig&, Text)) {
  return {key, type, placeholder, help, nullptr, [set](Config& config, Texts values) {
            require_one_for_each(values);
            for (std::size_t index = 0; index < kMaxCameras; ++index) {
              if (values.size() == 1 || index < values.size())
                set(config.cameras.at(index), values[index % values.size()]);
            }
          }};
}

bool parse_switch(Text text) { return parse_choice(text, {"true", "false"}) == 0; }

TvStandard parse_standard(Text text) {
  return static_cast<TvStandard>(parse_choice(lower_case(text), {"auto", "pal", "ntsc", "secam"}));
}

}  // namespace

std::vector<Option> camera_options() {
  using enum Option::Type;
  return {
      {"camera", kPath, "SOURCE",
       "auto, none, demo, a device, ribbon:N, a video file, or - for YUV4MPEG2 on standard input; "
       "up to four",
       nullptr, set_sources},
      for_each_camera(
          "camera_size", kText, "WxH",
          "The size to capture and record (default: the largest up to 720p at full rate)",
          [](CameraConfig& camera, Text text) { camera.size = parse_picture_size(text); }),
      for_each_camera(
          "camera_format", kText, "NAME",
          "The pixel format, such as YUYV or MJPG (default: the cheapest)",
          [](CameraConfig& camera, Text text) { camera.format = checked_format(text); }),
      for_each_camera(
          "camera_fps", kNumber, "N", "The rate to capture and record (default: 30)",
          [](CameraConfig& camera, Text text) { camera.fps = parse_number(text, 1, kMaxFps); }),
      for_each_camera("camera_rotate", kNumber, "DEGREES", "0, 90, 180 or 270, clockwise",
                      [](CameraConfig& camera, Text text) {
                        camera.mounting.rotation =
                            90 * static_cast<int>(parse_choice(text, {"0", "90", "180", "270"}));
                      }),
      for_each_camera(
          "camera_mirror", kSwitch, "true|false", "Exchange left and right",
          [](CameraConfig& camera, Text text) { camera.mounting.mirror = parse_switch(text); }),
      for_each_camera("camera_input", kText, "NAME", "A grabber's input, by name or number",
                      [](CameraConfig& camera, Text text) { camera.input = parse_name(text); }),
      for_each_camera(
          "camera_standard", kText, "NAME", "Of an analogue input: auto, pal, ntsc or secam",
          [](CameraConfig& camera, Text text) { camera.standard = parse_standard(text); }),
      for_each_camera("camera_fields", kText, "blend|one",
                      "Of an interlaced frame (default: blend)",
                      [](CameraConfig& camera, Text text) {
                        camera.fields = static_cast<Fields>(parse_choice(text, {"blend", "one"}));
                      }),
      for_each_camera("camera_transfer", kText, "auto|read",
                      "read, for a driver whose streaming is broken",
                      [](CameraConfig& camera, Text text) {
                        camera.only_read = parse_choice(text, {"auto", "read"}) == 1;
                      }),
      {"camera_controls", kPath, "FILE", "Where the controls that the pit has set are kept",
       [](Config& config, Text text) { config.controls_file = checked_path(text); }},
      {"h264_encoder", kText, "NAME", "auto (hardware if one opens), v4l2, vaapi or x264",
       [](Config& config, Text text) {
         config.h264_engine =
             static_cast<H264Engine>(parse_choice(text, {"auto", "v4l2", "vaapi", "x264"}));
       }},
  };
}

std::vector<Option> display_options() {
  using enum Option::Type;
  return {
      {"framebuffer", kPath, "DEVICE", "Show a camera on a screen, such as /dev/fb0",
       [](Config& config, Text text) {
         config.display.device = text == "none" ? "" : checked_path(text);
       }},
      {"framebuffer_camera", kNumber, "N", "The camera to show there (default: 1)",
       [](Config& config, Text text) {
         config.display.camera = parse_whole(text, 1, kMaxCameras);
       }},
      {"framebuffer_mirror", kFlag, "", "Show it as a mirror would",
       [](Config& config, Text text) { config.display.mirror = text == "true"; }},
  };
}

}  // namespace pitlink::car
