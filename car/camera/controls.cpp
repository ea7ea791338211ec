#include "car/camera/controls.h"

#include "common/sys/error.h"

namespace pitlink::car {
namespace {

bool is_offered(const v4l2_queryctrl& query) {
  constexpr std::array<std::uint32_t, 4> kClasses{V4L2_CTRL_CLASS_USER, V4L2_CTRL_CLASS_CAMERA,
                                                  V4L2_CTRL_CLASS_IMAGE_SOURCE,
                                                  V4L2_CTRL_CLASS_JPEG};
  constexpr std::array<std::uint32_t, 4> kTypes{V4L2_CTRL_TYPE_INTEGER, V4L2_CTRL_TYPE_BOOLEAN,
                                                V4L2_CTRL_TYPE_MENU, V4L2_CTRL_TYPE_INTEGER_MENU};
  constexpr std::uint32_t kUnusable =
      V4L2_CTRL_FLAG_DISABLED | V4L2_CTRL_FLAG_READ_ONLY | V4L2_CTRL_FLAG_WRITE_ONLY;
  const bool of_sound = query.id >= V4L2_CID_AUDIO_VOLUME && query.id <= V4L2_CID_AUDIO_LOUDNESS;
  return std::ranges::count(kClasses, V4L2_CTRL_ID2CLASS(query.id)) > 0 &&
         std::ranges::count(kTypes, query.type) > 0 && (query.flags & kUnusable) == 0 && !of_sound;
}

std::vector<CameraControl::Choice> read_menu(const V4l2Device& device,
                                             const v4l2_queryctrl& query) {
  std::vector<CameraControl::Choice> choices;
  if (query.type != V4L2_CTRL_TYPE_MENU && query.type != V4L2_CTRL_TYPE_INTEGER_MENU)
    return choices;
  for (int value = query.minimum; value <= std::min<int>(query.maximum, kMaxControls); ++value) {
    v4l2_querymenu item{.id = query.id, .index = static_cast<std::uint32_t>(value)};
    if (!device.control(VIDIOC_QUERYMENU, &item)) continue;
    choices.push_back({value, query.type == V4L2_CTRL_TYPE_MENU ? driver_text(item.name)
                                                                : std::to_string(item.value)});
  }
  return choices;
}

}  // namespace

std::vector<CameraControl> read_controls(const V4l2Device& device) {
  std::vector<CameraControl> controls;
  for (v4l2_queryctrl query{.id = V4L2_CTRL_FLAG_NEXT_CTRL};
       controls.size() < kMaxControls && device.control(VIDIOC_QUERYCTRL, &query);
       query.id |= V4L2_CTRL_FLAG_NEXT_CTRL) {
    v4l2_control present{query.id};
    if (!is_offered(query) || !device.control(VIDIOC_G_CTRL, &present)) continue;
    controls.push_back({static_cast<int>(query.id), driver_text(query.name), query.minimum,
                        query.maximum, std::max(query.step, 1), query.default_value, present.value,
                        (query.flags & V4L2_CTRL_FLAG_INACTIVE) != 0, read_menu(device, query)});
  }
  return controls;
}

std::string write_controls(const V4l2Device& device, const ControlValues& values) {
  std::string problem;
  // A value is refused until the automatic mode that holds it is off, and that may come after it.
  for (int round = 0; round < 2 && (round == 0 || values.size() > 1); ++round) {
    problem.clear();
    for (const auto& [id, value] : values) {
      v4l2_control control{static_cast<std::uint32_t>(id), value};
      if (!device.control(VIDIOC_S_CTRL, &control))
        problem = "the camera refused a value: " + reason();
    }
  }
  return problem;
}

ControlValues short_exposure(const std::vector<CameraControl>& controls) {
  ControlValues values;
  bool sets_the_time = false;
  for (const auto& control : controls) {
    const auto offers = [&](int value) {
      return std::ranges::count(control.choices, value, &CameraControl::Choice::value) > 0;
    };
    switch (control.id) {
      // Shutter priority leaves the camera its own way to make up the light.
      case V4L2_CID_EXPOSURE_AUTO:
        values[control.id] = offers(V4L2_EXPOSURE_SHUTTER_PRIORITY) ? V4L2_EXPOSURE_SHUTTER_PRIORITY
                                                                    : V4L2_EXPOSURE_MANUAL;
        break;
      case V4L2_CID_EXPOSURE_AUTO_PRIORITY: values[control.id] = 0; break;
      case V4L2_CID_AUTOGAIN: values[control.id] = 1; break;
      // In tenths of a millisecond.
      case V4L2_CID_EXPOSURE_ABSOLUTE:
        values[control.id] = std::max(std::min(20, control.highest), control.lowest);
        sets_the_time = true;
        break;
      // In the sensor's rows, up to a whole frame.
      case V4L2_CID_EXPOSURE:
        values[control.id] = std::max(control.highest / 16, control.lowest);
        sets_the_time = true;
        break;
      default: break;
    }
  }
  return sets_the_time ? values : ControlValues();
}

}  // namespace pitlink::car
