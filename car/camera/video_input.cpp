#include "car/camera/video_input.h"

#include <fmt/ranges.h>
#include <strings.h>

#include "common/sys/error.h"

namespace pitlink::car {
namespace {

int input_number(const V4l2Device& device, const std::string& wanted) {
  const auto names = input_names(device);
  for (std::size_t index = 0; index < names.size(); ++index) {
    if (wanted == std::to_string(index) || strcasecmp(wanted.c_str(), names[index].c_str()) == 0)
      return static_cast<int>(index);
  }
  fail("{} has no input \"{}\" (from number 0 on, it has: {})", device.node().string(), wanted,
       fmt::join(names, ", "));
}

CameraMode select_standard(const V4l2Device& device, TvStandard wanted) {
  // In the order of TvStandard.
  constexpr std::array<v4l2_std_id, 4> kStandards{0, V4L2_STD_PAL, V4L2_STD_NTSC, V4L2_STD_SECAM};
  auto standard = kStandards.at(static_cast<std::size_t>(wanted));
  if (standard != 0) {
    device.require(VIDIOC_S_STD, &standard, "set the TV standard of");
  } else if (auto found = detect_standard(device)) {
    device.control(VIDIOC_S_STD, &*found);
  }
  device.control(VIDIOC_G_STD, &standard);
  return (standard & V4L2_STD_525_60) != 0 ? CameraMode{{720, 480}, 30'000 / 1001.0}
                                           : CameraMode{{720, 576}, 25};
}

}  // namespace

std::vector<std::string> input_names(const V4l2Device& device) {
  std::vector<std::string> names;
  for (v4l2_input input{}; device.control(VIDIOC_ENUMINPUT, &input); ++input.index)
    names.push_back(driver_text(input.name));
  return names;
}

std::optional<v4l2_std_id> detect_standard(const V4l2Device& device) {
  v4l2_std_id found = 0;
  const bool sure = device.control(VIDIOC_QUERYSTD, &found) &&
                    ((found & V4L2_STD_525_60) == 0) != ((found & V4L2_STD_625_50) == 0);
  return sure ? std::optional(found) : std::nullopt;
}

std::optional<CameraMode> select_input(const V4l2Device& device, const CameraConfig& config) {
  int number = 0;
  if (config.input == "auto") {
    device.control(VIDIOC_G_INPUT, &number);
  } else {
    number = input_number(device, config.input);
    device.require(VIDIOC_S_INPUT, &number, "choose the input of");
  }
  v4l2_input input{.index = static_cast<std::uint32_t>(number)};
  if (!device.control(VIDIOC_ENUMINPUT, &input)) return std::nullopt;
  if (v4l2_dv_timings timings{}; (input.capabilities & V4L2_IN_CAP_DV_TIMINGS) != 0 &&
                                 device.control(VIDIOC_QUERY_DV_TIMINGS, &timings))
    device.control(VIDIOC_S_DV_TIMINGS, &timings);
  if ((input.capabilities & V4L2_IN_CAP_STD) == 0) return std::nullopt;
  return select_standard(device, config.standard);
}

}  // namespace pitlink::car
