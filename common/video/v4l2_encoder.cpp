#include "common/video/v4l2_encoder.h"

#include <libyuv/convert.h>
#include <libyuv/convert_from.h>
#include <libyuv/planar_functions.h>
#include <poll.h>

#include <cmath>
#include <thread>

#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/video/bitstream.h"
#include "common/video/v4l2_node.h"

namespace pitlink {
namespace {

// The first frame also waits for the firmware to start its encoder.
constexpr Duration kDevicePatience = 1500ms;
// A driver may keep a picture until the next one has come.
constexpr unsigned kPictureBuffers = 3;
// The headers may take a buffer of their own.
constexpr unsigned kFrameBuffers = 4;
// H.264's level 4 ends here, and the Pi refuses to start beyond the level that is set.
constexpr double kLevel4BlocksPerSecond = 245'760;

}  // namespace

V4l2Encoder::V4l2Encoder(const Setup& setup) : setup_(setup) {
  if (std::ranges::none_of(device_nodes("video"),
                           [&](const auto& node) { return open_node(node); }))
    fail("cannot open h264_v4l2m2m: this machine has no such encoder");
  set_formats();
  set_controls();
  pictures_->allocate(kPictureBuffers);
  frames_->allocate(kFrameBuffers);
  for (unsigned index = 0; index < pictures_->size(); ++index) free_.push_back(index);
  for (unsigned index = 0; index < frames_->size(); ++index) frames_->put(index);
  pictures_->start();
  frames_->start();
}

bool V4l2Encoder::open_node(const fs::path& node) {
  device_ = Descriptor(open(node.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
  v4l2_capability facts{};
  if (!device_ || !v4l2_request(device_.get(), VIDIOC_QUERYCAP, &facts)) return false;
  const auto can =
      (facts.capabilities & V4L2_CAP_DEVICE_CAPS) != 0 ? facts.device_caps : facts.capabilities;
  if ((can & (V4L2_CAP_VIDEO_M2M | V4L2_CAP_VIDEO_M2M_MPLANE)) == 0) return false;
  const bool planes = (can & V4L2_CAP_VIDEO_M2M_MPLANE) != 0;
  pictures_.emplace(device_.get(),
                    planes ? V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE : V4L2_BUF_TYPE_VIDEO_OUTPUT);
  frames_.emplace(device_.get(),
                  planes ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE : V4L2_BUF_TYPE_VIDEO_CAPTURE);
  return frames_->offers(setup_.codec) &&
         (pictures_->offers(V4L2_PIX_FMT_YUV420) || pictures_->offers(V4L2_PIX_FMT_NV12));
}

void V4l2Encoder::set_formats() {
  const auto size = setup_.size;
  // In the order that the kernel's interface for encoders gives.
  frames_->set_format({.pixels = setup_.codec,
                       .size = size,
                       .bytes = std::max<std::size_t>(size.pixels(), 512 << 10)});
  const auto pixels =
      pictures_->offers(V4L2_PIX_FMT_YUV420) ? V4L2_PIX_FMT_YUV420 : V4L2_PIX_FMT_NV12;
  layout_ = pictures_->set_format({.pixels = pixels, .size = size});
  const auto needed = static_cast<std::size_t>(layout_.stride) * layout_.size.height * 3 / 2;
  if (layout_.pixels != pixels || layout_.stride < layout_.size.width || layout_.bytes < needed)
    fail("the V4L2 encoder did not accept pictures in 4:2:0");

  // Drivers round the size up to whole blocks, and encode the part that is selected.
  v4l2_selection crop{.type = V4L2_BUF_TYPE_VIDEO_OUTPUT, .target = V4L2_SEL_TGT_CROP};
  crop.r.width = size.width;
  crop.r.height = size.height;
  const bool cropped =
      layout_.size != size && v4l2_request(device_.get(), VIDIOC_S_SELECTION, &crop) &&
      Size{static_cast<int>(crop.r.width), static_cast<int>(crop.r.height)} == size;
  if (!layout_.size.covers(size) || (layout_.size != size && !cropped))
    throw SizeRefused(fmt::format("the V4L2 encoder cannot do {}x{}", size.width, size.height));

  v4l2_streamparm rate{.type = pictures_->type()};
  rate.parm.output.timeperframe = {1000,
                                   static_cast<std::uint32_t>(std::lround(setup_.fps * 1000))};
  v4l2_request(device_.get(), VIDIOC_S_PARM, &rate);
}

void V4l2Encoder::set_controls() {
  // No driver has them all, and each has a usable default. The bitrate's mode stays variable, so
  // that a still scene costs little.
  const int blocks = ((setup_.size.width + 15) / 16) * ((setup_.size.height + 15) / 16);
  set_control(V4L2_CID_MPEG_VIDEO_H264_PROFILE, V4L2_MPEG_VIDEO_H264_PROFILE_HIGH);
  set_control(V4L2_CID_MPEG_VIDEO_H264_LEVEL, blocks * setup_.fps > kLevel4BlocksPerSecond
                                                  ? V4L2_MPEG_VIDEO_H264_LEVEL_4_2
                                                  : V4L2_MPEG_VIDEO_H264_LEVEL_4_0);
  set_control(V4L2_CID_MPEG_VIDEO_B_FRAMES, 0);
  set_control(V4L2_CID_MPEG_VIDEO_GOP_SIZE, 600);
  set_control(V4L2_CID_MPEG_VIDEO_H264_I_PERIOD, 600);
  set_control(V4L2_CID_MPEG_VIDEO_REPEAT_SEQ_HEADER, 1);
  set_control(V4L2_CID_MPEG_VIDEO_FRAME_RC_ENABLE, 1);
  set_control(V4L2_CID_MPEG_VIDEO_H264_MIN_QP, setup_.finest_qp);
  set_control(V4L2_CID_MPEG_VIDEO_H264_MAX_QP, setup_.coarsest_qp);
  set_control(V4L2_CID_MPEG_VIDEO_BITRATE, setup_.bits_per_second);
}

bool V4l2Encoder::set_control(std::uint32_t id, int value) {
  // The kernel brings a number into the control's range and onto its steps.
  v4l2_control control{id, value};
  return v4l2_request(device_.get(), VIDIOC_S_CTRL, &control);
}

void V4l2Encoder::set_bitrate(int bits_per_second) {
  // On a Pi, each change is a message to the firmware that has to be waited for.
  if (std::abs(bits_per_second - setup_.bits_per_second) <= setup_.bits_per_second / 20) return;
  setup_.bits_per_second = bits_per_second;
  if (!set_control(V4L2_CID_MPEG_VIDEO_BITRATE, bits_per_second))
    fail("cannot change the bitrate of the V4L2 encoder: {}", reason());
}

bool V4l2Encoder::ask_for_key_frame() {
  return count_ == 0 || set_control(V4L2_CID_MPEG_VIDEO_FORCE_KEY_FRAME, 1);
}

ByteView V4l2Encoder::encode(const Picture& picture) {
  const auto deadline = now() + kDevicePatience;
  const auto index = free_picture_buffer(deadline);
  const auto buffer = pictures_->memory(index);
  if (buffer.size() < layout_.bytes) fail("the V4L2 encoder's buffers are too small");
  fill(buffer, picture);
  // Even times, whatever was skipped for the link: the budget is one for each frame.
  ++count_;
  pictures_->put(index, layout_.bytes, from_seconds(static_cast<double>(count_) / setup_.fps));
  collect_frame(deadline);
  return frame_;
}

unsigned V4l2Encoder::free_picture_buffer(Time deadline) {
  while (true) {
    while (const auto used = pictures_->take()) free_.push_back(used->index);
    if (!free_.empty()) break;
    if (now() > deadline) fail("the V4L2 encoder does not give its buffers back");
    std::this_thread::sleep_for(1ms);
  }
  const auto index = free_.back();
  free_.pop_back();
  return index;
}

void V4l2Encoder::fill(std::span<std::uint8_t> buffer, const Picture& picture) const {
  const int stride = layout_.stride;
  auto* luma = buffer.data();
  auto* chroma = luma + std::ptrdiff_t{stride} * layout_.size.height;
  const auto from_picture = [&](auto function, auto... target) {
    function(picture.plane(0), picture.stride(0), picture.plane(1), picture.stride(1),
             picture.plane(2), picture.stride(2), luma, stride, target..., setup_.size.width,
             setup_.size.height);
  };
  if (layout_.pixels == V4L2_PIX_FMT_NV12) return from_picture(libyuv::I420ToNV12, chroma, stride);
  from_picture(libyuv::I420Copy, chroma, stride / 2,
               chroma + std::ptrdiff_t{stride / 2} * (layout_.size.height / 2), stride / 2);
}

void V4l2Encoder::collect_frame(Time deadline) {
  frame_.clear();
  while (true) {
    const auto piece = frames_->take();
    if (!piece) {
      if (now() > deadline) fail("the V4L2 encoder holds pictures back");
      pollfd ready{device_.get(), POLLIN, 0};
      if (poll(&ready, 1, 100) > 0 && (ready.revents & POLLIN) == 0)
        std::this_thread::sleep_for(1ms);
      continue;
    }
    if (piece->failed) fail("the V4L2 encoder has failed on a picture");
    frame_.insert(frame_.end(), piece->data.begin(), piece->data.end());
    frames_->put(piece->index);
    // Headers may come by themselves. Each buffer is as large as the picture's luma, and a frame
    // takes far less.
    if (setup_.codec == V4L2_PIX_FMT_H264 ? holds_h264_picture(frame_) : !frame_.empty()) return;
    if (now() > deadline) fail("the V4L2 encoder gives no pictures");
  }
}

}  // namespace pitlink
