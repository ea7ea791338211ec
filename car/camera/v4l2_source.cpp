#include <cmath>

#include "car/camera/buffer_ring.h"
#include "car/camera/pixel_formats.h"
#include "car/camera/source.h"
#include "common/sys/clock.h"
#include "common/sys/error.h"

namespace pitlink::car {
namespace {

// Webcams settle their exposure before the first frame.
constexpr Duration kFirstFramePatience = 8s;
constexpr Duration kPatience = 1s;

std::unique_ptr<V4l2Device> find_camera(const std::string& name, const std::string& identity) {
  std::unique_ptr<V4l2Device> first;
  std::string problem = "no camera found (plug one in)";
  for (const auto& node :
       name == "auto" || !identity.empty() ? video_nodes() : std::vector<fs::path>()) {
    try {
      auto device = std::make_unique<V4l2Device>(node);
      if (!device->captures_video()) continue;
      if (device->identity() == identity) return device;
      if (!first || first->offers(usable_formats()).empty()) first = std::move(device);
    } catch (const std::runtime_error& error) {
      problem = error.what();
    }
  }
  if (name != "auto") return std::make_unique<V4l2Device>(name);
  if (!first) throw std::runtime_error(problem);
  return first;
}

class V4l2Source : public Source {
 public:
  V4l2Source(std::unique_ptr<V4l2Device> device, std::uint32_t only_format,
             const ModeChoice& choose)
      : device_(std::move(device)) {
    const auto node = device_->node().string();
    if (!device_->captures_video())
      fail("{} does not capture video (`pitlink-car devices` lists the cameras)", node);
    const auto formats = only_format != 0 ? std::vector{only_format} : usable_formats();
    const auto offers = device_->offers(formats);
    if (offers.empty())
      fail("{} offers only {}, and the car needs one of {}", node, format_names(device_->formats()),
           format_names(formats));
    const auto modes = best_modes(offers);
    const auto wanted = choose(modes);
    const auto format = cheapest_format(offers, wanted);
    unpacker_ = std::make_unique<Unpacker>(set_format(format, wanted.size));
    set_info(
        {node + " in " + format_name(format), {unpacker_->size(), set_rate(wanted.fps)}, modes});
    ring_ = std::make_unique<BufferRing>(*device_);
  }

  std::optional<Picture> next(const std::stop_token& stop) override {
    const auto deadline =
        now() + std::exchange(patience_, kPatience) + from_seconds(2 / info().mode.fps);
    while (!stop.stop_requested()) {
      if (const auto frame = ring_->newest(100ms)) {
        auto picture = unpacker_->unpack(frame->data);
        ring_->release();
        if (picture) {
          picture->captured = frame->captured;
          return picture;
        }
        ++damaged_;
      }
      if (now() > deadline) fail("{} has stopped giving pictures", info().description);
    }
    return std::nullopt;
  }

  int take_dropped() override { return ring_->take_dropped() + std::exchange(damaged_, 0); }

 private:
  /// Goes by what the driver gives back, which may differ from what was asked for.
  v4l2_pix_format set_format(std::uint32_t pixels, Size size) {
    v4l2_format format{.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
    format.fmt.pix = {.width = static_cast<std::uint32_t>(size.width),
                      .height = static_cast<std::uint32_t>(size.height),
                      .pixelformat = pixels,
                      .field = V4L2_FIELD_ANY};
    device_->require(VIDIOC_S_FMT, &format, "set up");
    const Size given{static_cast<int>(format.fmt.pix.width),
                     static_cast<int>(format.fmt.pix.height)};
    if (format.fmt.pix.pixelformat != pixels || even(given).empty() ||
        !Size{kMaxPictureSide, kMaxPictureSide}.covers(given)) {
      fail("{} did not accept {} at {}", device_->node().string(), format_name(pixels),
           to_string(size));
    }
    return format.fmt.pix;
  }

  double set_rate(double fps) {
    v4l2_streamparm parameters{.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
    parameters.parm.capture.timeperframe = {1000,
                                            static_cast<std::uint32_t>(std::lround(fps * 1000))};
    const bool known = device_->control(VIDIOC_S_PARM, &parameters) ||
                       device_->control(VIDIOC_G_PARM, &parameters);
    return known ? fps_of(parameters.parm.capture.timeperframe, fps) : fps;
  }

  std::unique_ptr<V4l2Device> device_;
  std::unique_ptr<Unpacker> unpacker_;
  std::unique_ptr<BufferRing> ring_;
  Duration patience_ = kFirstFramePatience;
  int damaged_ = 0;
};

}  // namespace

std::unique_ptr<Source> open_v4l2(const std::string& name, std::uint32_t only_format,
                                  std::string& identity, const ModeChoice& choose) {
  auto device = find_camera(name, identity);
  auto found = device->identity();
  auto source = std::make_unique<V4l2Source>(std::move(device), only_format, choose);
  identity = std::move(found);
  return source;
}

}  // namespace pitlink::car
