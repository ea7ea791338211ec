#include "car/camera/v4l2_device.h"

#include <libv4l2.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>

#include "common/sys/error.h"
#include "proto/plain_text.h"

namespace pitlink::car {
namespace {

constexpr double kAssumedFps = 30;

const char* advice(int error) {
  switch (error) {
    case EACCES: return " (add the user to the \"video\" group)";
    case EBUSY: return " (another program is using it)";
    case ENOENT:
    case ENODEV: return " (plug it in; `pitlink-car devices` lists the cameras)";
    case ENOSPC: return " (USB has too little bandwidth: use another port or a smaller size)";
    default: return "";
  }
}

std::string text_of(std::span<const std::uint8_t> field) {
  const auto text = as_text(field);
  return plain_text(text.substr(0, text.find('\0')), text.size());
}

Size size_of(std::uint32_t width, std::uint32_t height) {
  return {static_cast<int>(width), static_cast<int>(height)};
}

}  // namespace

std::vector<fs::path> video_nodes() {
  std::vector<fs::path> nodes;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator("/dev", ignored)) {
    if (entry.path().filename().string().starts_with("video")) nodes.push_back(entry.path());
  }
  std::ranges::sort(nodes, {},
                    [](const fs::path& node) { return std::pair(node.native().size(), node); });
  return nodes;
}

double fps_of(v4l2_fract interval, double fallback) {
  return interval.numerator == 0 || interval.denominator == 0
             ? fallback
             : static_cast<double>(interval.denominator) / interval.numerator;
}

V4l2Device::V4l2Device(fs::path node)
    : node_(std::move(node)), fd_(open(node_.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC)) {
  if (fd_ < 0) fail_to("open");
  if (ioctl(fd_, VIDIOC_QUERYCAP, &capability_) != 0) {
    close(fd_);
    fail("{} is not a camera (`pitlink-car devices` lists the cameras)", node_.string());
  }
  // libv4l2's own conversions are scalar, and would hide which formats are really there. A node
  // that it does not take over is passed straight through.
  v4l2_fd_open(fd_, V4L2_DISABLE_CONVERSION);
}

V4l2Device::~V4l2Device() { v4l2_close(fd_); }

bool V4l2Device::control(unsigned long request, void* argument) const {
  while (v4l2_ioctl(fd_, request, argument) != 0) {
    if (errno != EINTR) return false;
  }
  return true;
}

void V4l2Device::require(unsigned long request, void* argument, const char* verb) const {
  if (!control(request, argument)) fail_to(verb);
}

void V4l2Device::fail_to(const char* verb) const {
  const int error = errno;
  fail("cannot {} {}: {}{}", verb, node_.string(), reason(error), advice(error));
}

bool V4l2Device::captures_video() const {
  const bool own = (capability_.capabilities & V4L2_CAP_DEVICE_CAPS) != 0;
  const auto abilities = own ? capability_.device_caps : capability_.capabilities;
  return (abilities & V4L2_CAP_VIDEO_CAPTURE) != 0 && (abilities & V4L2_CAP_VIDEO_OUTPUT) == 0;
}

std::string V4l2Device::identity() const {
  return fmt::format("{} ({})", text_of(capability_.card), text_of(capability_.bus_info));
}

std::vector<std::uint32_t> V4l2Device::formats() const {
  std::vector<std::uint32_t> found;
  for (v4l2_fmtdesc format{.type = V4L2_BUF_TYPE_VIDEO_CAPTURE}; control(VIDIOC_ENUM_FMT, &format);
       ++format.index) {
    found.push_back(format.pixelformat);
  }
  return found;
}

std::vector<FormatModes> V4l2Device::offers(std::span<const std::uint32_t> wanted) const {
  const auto own = formats();
  std::vector<FormatModes> found;
  for (const auto format : wanted) {
    if (std::ranges::count(own, format) == 0) continue;
    FormatModes offer{format};
    for (const auto size : sizes(format)) {
      if (!size.empty() && Size{kMaxPictureSide, kMaxPictureSide}.covers(size))
        offer.modes.push_back({size, highest_fps(format, size)});
    }
    if (!offer.modes.empty()) found.push_back(std::move(offer));
  }
  return found;
}

std::vector<Size> V4l2Device::sizes(std::uint32_t format) const {
  std::vector<Size> found;
  for (v4l2_frmsizeenum size{.pixel_format = format};
       control(VIDIOC_ENUM_FRAMESIZES, &size) && size.type == V4L2_FRMSIZE_TYPE_DISCRETE;
       ++size.index) {
    found.push_back(size_of(size.discrete.width, size.discrete.height));
  }
  if (!found.empty()) return found;
  // A driver with a range of sizes, or no list at all, is asked what it makes of the usual ones.
  for (const auto& [width, height] :
       {std::pair{352U, 288U}, {640U, 480U}, {1280U, 720U}, {1920U, 1080U}}) {
    v4l2_format trial{.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
    trial.fmt.pix = {.width = width, .height = height, .pixelformat = format};
    control(VIDIOC_TRY_FMT, &trial);
    const auto size = size_of(trial.fmt.pix.width, trial.fmt.pix.height);
    if (std::ranges::count(found, size) == 0) found.push_back(size);
  }
  return found;
}

double V4l2Device::highest_fps(std::uint32_t format, Size size) const {
  double highest = 0;
  for (v4l2_frmivalenum interval{.pixel_format = format,
                                 .width = static_cast<std::uint32_t>(size.width),
                                 .height = static_cast<std::uint32_t>(size.height)};
       control(VIDIOC_ENUM_FRAMEINTERVALS, &interval); ++interval.index) {
    const bool listed = interval.type == V4L2_FRMIVAL_TYPE_DISCRETE;
    highest = std::max(highest, fps_of(listed ? interval.discrete : interval.stepwise.min, 0));
    if (!listed) break;
  }
  return highest > 0 ? highest : kAssumedFps;
}

}  // namespace pitlink::car
