#include <libv4l2.h>
#include <poll.h>
#include <sys/mman.h>

#include <utility>

#include "car/camera/capture_clock.h"
#include "car/camera/frame_feed.h"
#include "car/camera/frame_sequence.h"
#include "common/sys/clock.h"
#include "common/sys/error.h"

namespace pitlink::car {
namespace {

constexpr unsigned kBuffers = 4;

/// Some drivers stamp with another clock, or not at all.
std::optional<Time> stamp_of(const v4l2_buffer& buffer) {
  if ((buffer.flags & V4L2_BUF_FLAG_TIMESTAMP_MASK) != V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC)
    return std::nullopt;
  return Time(std::chrono::seconds(buffer.timestamp.tv_sec) + Duration(buffer.timestamp.tv_usec));
}

/// The driver's word on one buffer. A single-planar one is given as a buffer of one plane.
struct Ticket {
  v4l2_buffer buffer{};
  std::array<v4l2_plane, VIDEO_MAX_PLANES> planes{};
  std::size_t plane_count = 0;
};

struct Unmap {
  std::size_t size;
  void operator()(std::uint8_t* start) const { v4l2_munmap(start, size); }
};

class BufferRing : public FrameFeed {
 public:
  BufferRing(const V4l2Device& device, Take take, Duration period)
      : device_(device), take_(take), period_(period) {
    v4l2_requestbuffers request{
        .count = kBuffers, .type = device.buffer_type(), .memory = V4L2_MEMORY_MMAP};
    device.require(VIDIOC_REQBUFS, &request, "get buffers from");
    for (unsigned index = 0; index < request.count; ++index) {
      const auto ticket = ask(VIDIOC_QUERYBUF, index);
      if (!ticket) device.fail_to("get buffers from");
      auto& mappings = buffers_.emplace_back();
      for (const auto& plane : std::span(ticket->planes).first(ticket->plane_count)) {
        void* start = v4l2_mmap(nullptr, plane.length, PROT_READ | PROT_WRITE, MAP_SHARED,
                                device.fd(), plane.m.mem_offset);
        if (start == MAP_FAILED) device.fail_to("map the buffers of");
        mappings.emplace_back(static_cast<std::uint8_t*>(start), Unmap{plane.length});
      }
      give_back(index);
    }
    device.require(VIDIOC_STREAMON, &request.type, "start");
  }
  BufferRing(const BufferRing&) = delete;
  BufferRing& operator=(const BufferRing&) = delete;
  ~BufferRing() override {
    auto type = device_.buffer_type();
    device_.control(VIDIOC_STREAMOFF, &type);
  }

  std::optional<RawFrame> take(Duration timeout) override {
    pollfd ready{device_.fd(), POLLIN, 0};
    if (const auto asked = now(); poll(&ready, 1, 0) <= 0) {
      none_ready_ = asked;
      if (poll(&ready, 1, static_cast<int>(whole_ms(timeout))) <= 0) return std::nullopt;
    }
    for (std::size_t taken = 0; taken < buffers_.size() && (!held_ || take_ != Take::kEach);
         ++taken) {
      const auto ticket = ask(VIDIOC_DQBUF);
      if (!ticket) {
        if (errno != EAGAIN) device_.fail_to("read from");
        if (taken == 0 && (ready.revents & (POLLERR | POLLHUP)) != 0)
          fail("{} has stopped streaming", device_.node().string());
        break;
      }
      consider(*ticket);
    }
    return held_ ? std::optional(frame_in(*held_)) : std::nullopt;
  }

  void release() override {
    const auto ticket = std::exchange(held_, std::nullopt);
    if (ticket) give_back(ticket->buffer.index);
  }

  int take_dropped() override { return std::exchange(dropped_, 0); }

 private:
  std::optional<Ticket> ask(unsigned long request, unsigned index = 0) {
    Ticket ticket{{.index = index, .type = device_.buffer_type(), .memory = V4L2_MEMORY_MMAP}};
    auto& buffer = ticket.buffer;
    if (device_.multi_planar()) {
      buffer.m.planes = ticket.planes.data();
      buffer.length = VIDEO_MAX_PLANES;
    }
    if (!device_.control(request, &buffer)) return std::nullopt;
    ticket.plane_count =
        device_.multi_planar() ? std::min<std::size_t>(buffer.length, kMaxPlanes) : 1;
    if (!device_.multi_planar())
      ticket.planes[0] = {buffer.bytesused, buffer.length, {buffer.m.offset}};
    return ticket;
  }

  void give_back(unsigned index) {
    if (!ask(VIDIOC_QBUF, index)) device_.fail_to("give buffers to");
  }

  void consider(const Ticket& ticket) {
    const auto& buffer = ticket.buffer;
    dropped_ += sequence_.missing_before(buffer.sequence);

    // Of fields that come in turn, one kind is enough: both would make the picture bob.
    has_top_fields_ = has_top_fields_ || buffer.field == V4L2_FIELD_TOP;
    if (has_top_fields_ && buffer.field == V4L2_FIELD_BOTTOM) return give_back(buffer.index);
    const bool bad = (buffer.flags & V4L2_BUF_FLAG_ERROR) != 0;
    if (bad || held_) ++dropped_;
    if (bad) return give_back(buffer.index);
    release();
    held_ = ticket;
  }

  [[nodiscard]] RawFrame frame_in(const Ticket& ticket) {
    RawFrame frame{
        .captured = clock_.time_of(
            {.stamp = stamp_of(ticket.buffer), .arrived = now(), .none_ready = none_ready_},
            period_)};
    const auto& mappings = buffers_.at(ticket.buffer.index);
    for (std::size_t index = 0; index < mappings.size(); ++index) {
      const auto& plane = ticket.planes.at(index);
      const auto used = std::min<std::size_t>(plane.bytesused, mappings[index].get_deleter().size);
      frame.planes.at(index) = ByteView(mappings[index].get(), used)
                                   .subspan(std::min<std::size_t>(plane.data_offset, used));
    }
    return frame;
  }

  const V4l2Device& device_;
  Take take_;
  Duration period_;
  std::vector<std::vector<std::unique_ptr<std::uint8_t, Unmap>>> buffers_;
  std::optional<Ticket> held_;
  FrameSequence sequence_;
  CaptureClock clock_;
  Time none_ready_ = now();
  bool has_top_fields_ = false;
  int dropped_ = 0;
};

}  // namespace

std::unique_ptr<FrameFeed> open_buffer_ring(const V4l2Device& device, Take take, Duration period) {
  return std::make_unique<BufferRing>(device, take, period);
}

}  // namespace pitlink::car
