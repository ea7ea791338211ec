#include "car/system/device_list.h"

#include <fmt/format.h>

#include <fmt/ranges.h>

#include "car/camera/pixel_formats.h"
#include "car/camera/ribbon_list.h"
#include "car/camera/video_input.h"
#include "car/radio/talk_button.h"
#include "car/sensors/sensor_source.h"
#include "common/audio/sound_cards.h"

namespace pitlink::car {
namespace {

std::string describe_camera(const fs::path& node) {
  try {
    const V4l2Device device(node);
    if (!device.is_camera()) return "";
    auto text = fmt::format("  {}  {}\n    formats: {}\n", node.string(), device.identity(),
                            format_names(device.formats()));
    if (const auto inputs = input_names(device); inputs.size() > 1)
      text += fmt::format("    inputs: {}\n", fmt::join(inputs, ", "));
    const auto offers = device.offers(usable_formats());
    for (const auto& mode : best_modes(offers)) {
      text += fmt::format("    {} at up to {:.4g} fps, as {}\n", to_string(mode.size), mode.fps,
                          format_name(cheapest_format(offers, mode)));
    }
    return text;
  } catch (const std::runtime_error& error) {
    return fmt::format("  {}\n", error.what());
  }
}

std::string describe_ribbon_cameras() {
  if (!may_have_ribbon_camera()) return "";
  try {
    std::string text;
    int number = 0;
    for (const auto& id : RibbonList().ids({}))
      text += fmt::format("  {}{}  {}\n    through libcamera, at any size\n", kRibbonPrefix,
                          ++number, id);
    return text;
  } catch (const std::runtime_error& error) {
    return fmt::format("  {}\n", error.what());
  }
}

}  // namespace

std::string list_devices() {
  std::string cameras;
  for (const auto& node : video_nodes()) cameras += describe_camera(node);
  cameras += describe_ribbon_cameras();
  std::string cards;
  for (const auto& device : list_sound_devices()) {
    const char* uses = !device.plays     ? "microphone"
                       : device.captures ? "microphone and speaker"
                                         : "speaker";
    cards += fmt::format("  {}  {}: {}\n", device.name, device.description, uses);
  }
  std::string buses;
  for (const auto& name : list_can_buses()) buses += "  " + name + "\n";
  std::string receivers;
  for (const auto& path : list_gps_receivers()) receivers += "  " + path.string() + "\n";
  const auto or_none = [](const std::string& lines) { return lines.empty() ? "  none\n" : lines; };
  return fmt::format(
      "Cameras (--camera):\n{}Sound cards (--mic, --speaker):\n{}Buttons (--button):\n{}"
      "CAN buses (--can):\n{}GPS receivers (--gps):\n{}",
      or_none(cameras), or_none(cards), or_none(list_buttons()), or_none(buses),
      or_none(receivers));
}

}  // namespace pitlink::car
