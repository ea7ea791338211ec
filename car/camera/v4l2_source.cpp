#include <libyuv/convert.h>

#include "car/camera/buffer_ring.h"
#include "car/camera/source.h"
#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/libav.h"
#include "common/video/converter.h"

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
      if (!first || first->modes(V4L2_PIX_FMT_YUYV).empty()) first = std::move(device);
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
  V4l2Source(std::unique_ptr<V4l2Device> device, const ModeChoice& choose)
      : device_(std::move(device)) {
    const auto node = device_->node().string();
    if (!device_->captures_video())
      fail("{} does not capture video (`pitlink-car devices` lists the cameras)", node);
    const auto modes = device_->modes(V4L2_PIX_FMT_YUYV);
    if (modes.empty()) fail("{} does not offer YUYV, only: {}", node, device_->format_names());
    const auto wanted = choose(modes);
    set_format(wanted.size);
    set_info({node, {size_, set_rate(wanted.fps)}, modes});
    ring_ = std::make_unique<BufferRing>(*device_);
  }

  std::optional<Picture> next(const std::stop_token& stop) override {
    const auto deadline =
        now() + std::exchange(patience_, kPatience) + from_seconds(2 / info().mode.fps);
    const auto bytes =
        std::size_t{format_.bytesperline} * (size_.height - 1) + std::size_t{2} * size_.width;
    while (!stop.stop_requested()) {
      if (const auto frame = ring_->newest(100ms, bytes)) {
        auto picture = convert(frame->data);
        picture.captured = frame->captured;
        ring_->release();
        return picture;
      }
      if (now() > deadline) fail("{} has stopped giving pictures", info().description);
    }
    return std::nullopt;
  }

  int take_dropped() override { return ring_->take_dropped(); }

 private:
  /// Goes by what the driver gives back, which may differ from what was asked for.
  void set_format(Size size) {
    v4l2_format format{.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
    format.fmt.pix = {.width = static_cast<std::uint32_t>(size.width),
                      .height = static_cast<std::uint32_t>(size.height),
                      .pixelformat = V4L2_PIX_FMT_YUYV,
                      .field = V4L2_FIELD_ANY};
    device_->require(VIDIOC_S_FMT, &format, "set up");
    format_ = format.fmt.pix;
    size_ = even({static_cast<int>(format_.width), static_cast<int>(format_.height)});
    if (format_.pixelformat != V4L2_PIX_FMT_YUYV || size_.empty() ||
        !Size{kMaxPictureSide, kMaxPictureSide}.covers(size_)) {
      fail("{} did not accept YUYV at {}", device_->node().string(), to_string(size));
    }
    format_.bytesperline = std::max(format_.bytesperline, format_.width * 2);
  }

  double set_rate(double fps) {
    v4l2_streamparm parameters{.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
    parameters.parm.capture.timeperframe = {1000,
                                            static_cast<std::uint32_t>(std::lround(fps * 1000))};
    const bool known = device_->control(VIDIOC_S_PARM, &parameters) ||
                       device_->control(VIDIOC_G_PARM, &parameters);
    return known ? fps_of(parameters.parm.capture.timeperframe, fps) : fps;
  }

  Picture convert(ByteView yuyv) {
    auto picture = pool_.take(size_);
    libyuv::YUY2ToI420(yuyv.data(), static_cast<int>(format_.bytesperline), picture.plane(0),
                       picture.stride(0), picture.plane(1), picture.stride(1), picture.plane(2),
                       picture.stride(2), size_.width, size_.height);
    const auto encoding = format_.ycbcr_enc != V4L2_YCBCR_ENC_DEFAULT
                              ? static_cast<v4l2_ycbcr_encoding>(format_.ycbcr_enc)
                              : V4L2_MAP_YCBCR_ENC_DEFAULT(format_.colorspace);
    const bool full_range = format_.quantization == V4L2_QUANTIZATION_FULL_RANGE ||
                            (format_.quantization == V4L2_QUANTIZATION_DEFAULT &&
                             format_.colorspace == V4L2_COLORSPACE_JPEG);
    if (encoding != V4L2_YCBCR_ENC_709 && !full_range) return picture;
    picture.frame->colorspace =
        encoding == V4L2_YCBCR_ENC_709 ? AVCOL_SPC_BT709 : AVCOL_SPC_SMPTE170M;
    picture.frame->color_range = full_range ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
    return converter_.to_picture(*picture.frame);
  }

  std::unique_ptr<V4l2Device> device_;
  v4l2_pix_format format_{};
  Size size_;
  std::unique_ptr<BufferRing> ring_;
  Duration patience_ = kFirstFramePatience;
  PicturePool pool_;
  Converter converter_;
};

}  // namespace

std::unique_ptr<Source> open_v4l2(const std::string& name, std::string& identity,
                                  const ModeChoice& choose) {
  auto device = find_camera(name, identity);
  auto found = device->identity();
  auto source = std::make_unique<V4l2Source>(std::move(device), choose);
  identity = std::move(found);
  return source;
}

}  // namespace pitlink::car
