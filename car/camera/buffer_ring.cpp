#include "car/camera/buffer_ring.h"

#include <libv4l2.h>
#include <poll.h>
#include <sys/mman.h>

#include "common/sys/clock.h"
#include "common/sys/error.h"

namespace pitlink::car {
namespace {

constexpr unsigned kBuffers = 4;

v4l2_buffer blank_buffer(unsigned index = 0) {
  return {.index = index, .type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP};
}

Time capture_time(const v4l2_buffer& buffer) {
  const Time stamp{std::chrono::seconds(buffer.timestamp.tv_sec) +
                   Duration(buffer.timestamp.tv_usec)};
  const auto arrived = now();
  // Some drivers stamp with another clock, or not at all.
  const bool monotonic =
      (buffer.flags & V4L2_BUF_FLAG_TIMESTAMP_MASK) == V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC;
  return monotonic && stamp <= arrived && arrived - stamp < 2s ? stamp : arrived;
}

}  // namespace

void BufferRing::Unmap::operator()(std::uint8_t* start) const { v4l2_munmap(start, size); }

BufferRing::BufferRing(const V4l2Device& device) : device_(device) {
  v4l2_requestbuffers request{
      .count = kBuffers, .type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP};
  device.require(VIDIOC_REQBUFS, &request, "get buffers from");
  for (unsigned index = 0; index < request.count; ++index) {
    auto buffer = blank_buffer(index);
    device.require(VIDIOC_QUERYBUF, &buffer, "get buffers from");
    void* start = v4l2_mmap(nullptr, buffer.length, PROT_READ | PROT_WRITE, MAP_SHARED, device.fd(),
                            buffer.m.offset);
    if (start == MAP_FAILED) device.fail_to("map the buffers of");
    buffers_.emplace_back(static_cast<std::uint8_t*>(start), Unmap{buffer.length});
    device.require(VIDIOC_QBUF, &buffer, "give buffers to");
  }
  device.require(VIDIOC_STREAMON, &request.type, "start");
}

BufferRing::~BufferRing() {
  auto type = blank_buffer().type;
  device_.control(VIDIOC_STREAMOFF, &type);
}

std::optional<BufferRing::Frame> BufferRing::newest(Duration timeout) {
  pollfd ready{device_.fd(), POLLIN, 0};
  if (poll(&ready, 1, static_cast<int>(whole_ms(timeout))) <= 0) return std::nullopt;
  for (std::size_t taken = 0; taken < buffers_.size(); ++taken) {
    auto buffer = blank_buffer();
    if (!device_.control(VIDIOC_DQBUF, &buffer)) {
      if (errno != EAGAIN) device_.fail_to("read from");
      if (taken == 0 && (ready.revents & (POLLERR | POLLHUP)) != 0)
        fail("{} has stopped streaming", device_.node().string());
      break;
    }
    count_gap(buffer);
    if ((buffer.flags & V4L2_BUF_FLAG_ERROR) != 0) {
      ++dropped_;
      device_.require(VIDIOC_QBUF, &buffer, "give buffers to");
      continue;
    }
    if (held_) ++dropped_;
    release();
    held_ = buffer;
  }
  if (!held_) return std::nullopt;
  const auto& mapping = buffers_.at(held_->index);
  return Frame{{mapping.get(), std::min<std::size_t>(held_->bytesused, mapping.get_deleter().size)},
               capture_time(*held_)};
}

void BufferRing::release() {
  if (auto buffer = std::exchange(held_, std::nullopt))
    device_.require(VIDIOC_QBUF, &*buffer, "give buffers to");
}

void BufferRing::count_gap(const v4l2_buffer& buffer) {
  // Some drivers never count, and a step back is a restart, not four billion lost frames.
  const auto missing =
      static_cast<std::int32_t>(buffer.sequence - last_sequence_.value_or(buffer.sequence) - 1);
  if (missing > 0 && missing < 1000) dropped_ += missing;
  last_sequence_ = buffer.sequence;
}

}  // namespace pitlink::car
