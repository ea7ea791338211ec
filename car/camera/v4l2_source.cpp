#include <cmath>

#include "car/camera/frame_feed.h"
#include "car/camera/input_signal.h"
#include "car/camera/source.h"
#include "car/camera/unpacker.h"
#include "car/camera/video_input.h"
#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/progress.h"

namespace pitlink::car {
namespace {

// Webcams settle their exposure before the first frame, and H.264 starts at a key frame.
constexpr Duration kFirstFramePatience = 8s;
constexpr Duration kPatience = 1s;

class V4l2Source : public Source {
 public:
  V4l2Source(const V4l2Device& device, const CameraConfig& config, const ModeChoice& choose)
      : device_(device) {
    const auto node = device.node().string();
    if (!device.captures_video())
      fail("{} does not capture video (`pitlink-car devices` lists the cameras)", node);
    const auto television = select_input(device, config);
    analogue_ = television.has_value();
    signal_.emplace(device, config.standard);
    const auto formats = config.format != 0 ? std::vector{config.format} : usable_formats();
    auto offers = device.offers(formats);
    if (config.prefer_compressed)
      std::ranges::stable_partition(offers, [](const FormatModes& offer) {
        return pixel_format(offer.format).family == PixelFormat::Family::kJpeg;
      });
    if (offers.empty())
      fail("{} offers only {}, and the car needs one of {}", node, format_names(device.formats()),
           format_names(formats));
    // A grabber would scale to any size, but its signal has only one.
    for (auto& offer : offers) offer.modes = television ? std::vector{*television} : offer.modes;

    const auto modes = best_modes(offers);
    const auto wanted = choose(modes);
    const auto format = set_format(cheapest_format(offers, wanted), wanted.size);
    unpacker_ = std::make_unique<Unpacker>(format, config.fields);
    set_info({node + " in " + format_name(format.pixels),
              {unpacker_->size(), television ? television->fps : set_rate(format, wanted.fps)},
              modes});
    h264_ = format.pixels == V4L2_PIX_FMT_H264;
    start(format, device.streams() && !config.only_read);
  }

  std::optional<Picture> next(const std::stop_token& stop) override {
    const auto period = from_seconds(1 / info().mode.fps);
    const auto began = now();
    auto deadline = began + std::exchange(patience_, kPatience) + 2 * period;
    while (!stop.stop_requested()) {
      signal_->check(now());
      if (const auto frame = feed_->take(100ms)) {
        if (const int lost = feed_->take_dropped(); lost > 0) {
          damaged_ += lost;
          unpacker_->note_gap();
          if (h264_) deadline = std::max(deadline, now() + kFirstFramePatience);
        }
        // Each H.264 frame builds on the one before.
        const auto least_size = h264_ ? Size{} : wanted(frame->captured);
        auto picture = least_size ? unpacker_->unpack(*frame, *least_size)
                                  : Picture{.captured = frame->captured};
        feed_->release();
        if (picture && analogue_) {
          const int lines = picture->shape.height * (picture->shape.height > 300 ? 1 : 2);
          picture->shape = {lines * 4 / 3, lines};
        }
        if (picture) return picture;
        ++damaged_;
      }
      renew_progress();
      if (now() > began + kPatience && !problem().empty()) fail("{}", problem());
      if (now() > deadline) fail("{} has stopped giving pictures", info().description);
    }
    return std::nullopt;
  }

  [[nodiscard]] std::shared_ptr<const CameraH264Frame> h264() const override {
    return unpacker_->h264();
  }
  int take_dropped() override { return std::exchange(damaged_, 0); }
  [[nodiscard]] std::string problem() const override { return signal_->problem(); }
  [[nodiscard]] bool outdated() const override { return signal_->changed(); }

 private:
  void start(const RawFormat& format, bool streaming) {
    const auto take = h264_ ? Take::kEach : Take::kNewest;
    try {
      feed_ = streaming ? open_buffer_ring(device_, take, from_seconds(1 / info().mode.fps))
                        : open_read_feed(device_, format.frame_bytes, take);
    } catch (const std::runtime_error&) {
      // Some grabbers refuse to start without a signal.
      if (!signal_->problem().empty()) fail("{}", signal_->problem());
      throw;
    }
  }

  /// Goes by what the driver gives back, which may differ from what was asked for.
  RawFormat set_format(std::uint32_t pixels, Size size) {
    const auto format = device_.negotiate(
        VIDIOC_S_FMT, {.pixels = pixels,
                       .size = size,
                       .field = analogue_ ? V4L2_FIELD_INTERLACED : V4L2_FIELD_ANY});
    if (!format) device_.fail_to("set up");
    constexpr std::size_t kLargestFrame = std::size_t{8} * kMaxPictureSide * kMaxPictureSide;
    if (format->pixels != pixels || !format->size.covers({4, 4}) ||
        !Size{kMaxPictureSide, kMaxPictureSide}.covers(format->size) ||
        format->frame_bytes > kLargestFrame) {
      fail("{} did not accept {} at {}", device_.node().string(), format_name(pixels),
           to_string(size));
    }
    return *format;
  }

  /// A driver rounds to its nearest rate. Too many frames can be thinned, but too few stay so.
  double set_rate(const RawFormat& format, double fps) {
    const double given = ask_for_rate(fps);
    if (given >= fps * 0.99) return given;
    const auto rates = device_.rates(format.pixels, format.size);
    const auto enough = std::ranges::lower_bound(rates, fps);
    return enough != rates.end() ? ask_for_rate(*enough) : given;
  }

  double ask_for_rate(double fps) {
    v4l2_streamparm parameters{.type = device_.buffer_type()};
    parameters.parm.capture.timeperframe = {1000,
                                            static_cast<std::uint32_t>(std::lround(fps * 1000))};
    const bool known =
        device_.control(VIDIOC_S_PARM, &parameters) || device_.control(VIDIOC_G_PARM, &parameters);
    return known ? fps_of(parameters.parm.capture.timeperframe, fps) : fps;
  }

  const V4l2Device& device_;
  bool analogue_ = false;
  bool h264_ = false;
  std::optional<InputSignal> signal_;
  std::unique_ptr<Unpacker> unpacker_;
  std::unique_ptr<FrameFeed> feed_;
  Duration patience_ = kFirstFramePatience;
  int damaged_ = 0;
};

}  // namespace

std::unique_ptr<Source> open_v4l2(const V4l2Device& device, const CameraConfig& config,
                                  const ModeChoice& choose) {
  return std::make_unique<V4l2Source>(device, config, choose);
}

}  // namespace pitlink::car
