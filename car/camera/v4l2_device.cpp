#include "car/camera/v4l2_device.h"

#include <libv4l2.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>

#include "common/sys/error.h"
#include "common/video/v4l2_node.h"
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
    case ENOSPC:
      return " (USB has too little bandwidth: use another port, a smaller size, or camera_format "
             "MJPG)";
    case EPIPE: return " (if it is a ribbon camera, set camera to \"auto\" or \"ribbon:1\")";
    default: return "";
  }
}

Size size_of(std::uint32_t width, std::uint32_t height) {
  return {static_cast<int>(width), static_cast<int>(height)};
}

}  // namespace

std::vector<fs::path> video_nodes() { return device_nodes("video"); }

std::string driver_text(ByteView field) {
  const auto text = as_text(field);
  return plain_text(text.substr(0, text.find('\0')), text.size());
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
  // that it does not take over is passed straight through, and its plug-in for multi-planar ones
  // would hide their planes.
  if (!multi_planar()) v4l2_fd_open(fd_, V4L2_DISABLE_CONVERSION);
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
  const auto text =
      fmt::format("cannot {} {}: {}{}", verb, node_.string(), reason(error), advice(error));
  if (error == ENOSPC) throw NoBandwidth(text);
  throw std::runtime_error(text);
}

bool V4l2Device::can(std::uint32_t abilities) const {
  const bool own = (capability_.capabilities & V4L2_CAP_DEVICE_CAPS) != 0;
  return ((own ? capability_.device_caps : capability_.capabilities) & abilities) != 0;
}

bool V4l2Device::captures_video() const {
  // A node that also takes pictures in is a codec or a scaler.
  return can(V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_VIDEO_CAPTURE_MPLANE) &&
         !can(V4L2_CAP_VIDEO_OUTPUT | V4L2_CAP_VIDEO_OUTPUT_MPLANE | V4L2_CAP_VIDEO_M2M |
              V4L2_CAP_VIDEO_M2M_MPLANE);
}

bool V4l2Device::is_camera() const {
  if (!captures_video() || can(V4L2_CAP_IO_MC)) return false;
  // These give back what was put into another of their nodes, and look like any camera.
  constexpr std::array<std::string_view, 3> kProcessors{"bcm2835-isp", "pispbe", "ipu3-imgu"};
  if (std::ranges::count(kProcessors, driver_text(capability_.driver)) > 0) return false;
  // Others of their kind take pictures in on another node, and have no input for a signal.
  const bool takes_pictures =
      (capability_.capabilities & (V4L2_CAP_VIDEO_OUTPUT | V4L2_CAP_VIDEO_OUTPUT_MPLANE)) != 0;
  v4l2_input input{};
  return !takes_pictures || control(VIDIOC_ENUMINPUT, &input);
}

std::optional<RawFormat> V4l2Device::negotiate(unsigned long request,
                                               const RawFormat& wanted) const {
  v4l2_format format{.type = buffer_type()};
  const auto through = [&](auto& fields) -> std::optional<RawFormat> {
    fields.width = wanted.size.width;
    fields.height = wanted.size.height;
    fields.pixelformat = wanted.pixels;
    fields.field = wanted.field;
    if (!control(request, &format)) return std::nullopt;
    return RawFormat{.pixels = fields.pixelformat,
                     .size = size_of(fields.width, fields.height),
                     .field = fields.field,
                     .colorspace = fields.colorspace,
                     .matrix = fields.ycbcr_enc,
                     .range = fields.quantization};
  };
  auto given = multi_planar() ? through(format.fmt.pix_mp) : through(format.fmt.pix);
  if (!given) return given;
  const auto& planes = format.fmt.pix_mp;
  given->strides[0] = static_cast<int>(format.fmt.pix.bytesperline);
  given->frame_bytes = multi_planar() ? planes.plane_fmt[0].sizeimage : format.fmt.pix.sizeimage;
  for (std::size_t index = 0;
       multi_planar() && index < std::min<std::size_t>(planes.num_planes, kMaxPlanes); ++index)
    given->strides.at(index) = static_cast<int>(planes.plane_fmt[index].bytesperline);
  return given;
}

std::string V4l2Device::identity() const {
  return fmt::format("{} ({})", driver_text(capability_.card), driver_text(capability_.bus_info));
}

std::vector<std::uint32_t> V4l2Device::formats() const {
  std::vector<std::uint32_t> found;
  for (v4l2_fmtdesc format{.type = buffer_type()}; control(VIDIOC_ENUM_FMT, &format);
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
  for (const Size usual : {Size{352, 288}, {640, 480}, {1280, 720}, {1920, 1080}}) {
    const auto trial =
        negotiate(VIDIOC_TRY_FMT, {.pixels = format, .size = usual, .field = V4L2_FIELD_ANY});
    const auto size = trial ? trial->size : usual;
    if (std::ranges::count(found, size) == 0) found.push_back(size);
  }
  return found;
}

std::vector<double> V4l2Device::rates(std::uint32_t format, Size size) const {
  std::vector<double> found;
  for (v4l2_frmivalenum interval{.pixel_format = format,
                                 .width = static_cast<std::uint32_t>(size.width),
                                 .height = static_cast<std::uint32_t>(size.height)};
       control(VIDIOC_ENUM_FRAMEINTERVALS, &interval); ++interval.index) {
    const bool listed = interval.type == V4L2_FRMIVAL_TYPE_DISCRETE;
    if (const double fps = fps_of(listed ? interval.discrete : interval.stepwise.min, 0); fps > 0)
      found.push_back(fps);
    if (!listed) break;
  }
  std::ranges::sort(found);
  return found;
}

double V4l2Device::highest_fps(std::uint32_t format, Size size) const {
  const auto listed = rates(format, size);
  return listed.empty() ? kAssumedFps : listed.back();
}

}  // namespace pitlink::car
