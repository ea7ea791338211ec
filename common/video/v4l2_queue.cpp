#include "common/video/v4l2_queue.h"

#include <sys/ioctl.h>
#include <sys/mman.h>

#include <algorithm>

#include "common/sys/error.h"

namespace pitlink {
namespace {

[[noreturn]] void queue_fails_to(const char* verb) {
  fail("cannot {} the V4L2 encoder: {}", verb, reason());
}

}  // namespace

bool v4l2_request(int fd, unsigned long request, void* argument) {
  while (ioctl(fd, request, argument) != 0) {
    if (errno != EINTR) return false;
  }
  return true;
}

void V4l2Queue::Unmap::operator()(std::uint8_t* start) const { munmap(start, size); }

V4l2Queue::~V4l2Queue() {
  if (!buffers_.empty()) v4l2_request(fd_, VIDIOC_STREAMOFF, &type_);
}

bool V4l2Queue::offers(std::uint32_t pixels) const {
  for (v4l2_fmtdesc format{.type = type_}; v4l2_request(fd_, VIDIOC_ENUM_FMT, &format);
       ++format.index) {
    if (format.pixelformat == pixels) return true;
  }
  return false;
}

V4l2Queue::Format V4l2Queue::set_format(const Format& wanted) {
  v4l2_format format{.type = type_};
  const auto through = [&](auto& fields, auto& plane) {
    fields.width = wanted.size.width;
    fields.height = wanted.size.height;
    fields.pixelformat = wanted.pixels;
    fields.field = V4L2_FIELD_NONE;
    fields.colorspace = V4L2_COLORSPACE_SMPTE170M;
    plane.sizeimage = static_cast<std::uint32_t>(wanted.bytes);
    if (!v4l2_request(fd_, VIDIOC_S_FMT, &format)) queue_fails_to("set up");
    return Format{.pixels = fields.pixelformat,
                  .size = {static_cast<int>(fields.width), static_cast<int>(fields.height)},
                  .stride = static_cast<int>(plane.bytesperline),
                  .bytes = plane.sizeimage};
  };
  if (!multi_planar()) return through(format.fmt.pix, format.fmt.pix);
  format.fmt.pix_mp.num_planes = 1;
  return through(format.fmt.pix_mp, format.fmt.pix_mp.plane_fmt[0]);
}

void V4l2Queue::allocate(unsigned count) {
  v4l2_requestbuffers request{.count = count, .type = type_, .memory = V4L2_MEMORY_MMAP};
  if (!v4l2_request(fd_, VIDIOC_REQBUFS, &request)) queue_fails_to("get buffers from");
  for (unsigned index = 0; index < request.count; ++index) {
    v4l2_buffer buffer{.index = index};
    v4l2_plane plane{};
    if (!exchange(VIDIOC_QUERYBUF, buffer, plane)) queue_fails_to("get buffers from");
    void* start =
        mmap(nullptr, plane.length, PROT_READ | PROT_WRITE, MAP_SHARED, fd_, plane.m.mem_offset);
    if (start == MAP_FAILED) queue_fails_to("map the buffers of");
    buffers_.emplace_back(static_cast<std::uint8_t*>(start), Unmap{plane.length});
  }
}

void V4l2Queue::start() {
  if (!v4l2_request(fd_, VIDIOC_STREAMON, &type_)) queue_fails_to("start");
}

std::span<std::uint8_t> V4l2Queue::memory(unsigned index) const {
  const auto& buffer = buffers_.at(index);
  return {buffer.get(), buffer.get_deleter().size};
}

void V4l2Queue::put(unsigned index, std::size_t bytes, Duration stamp) {
  v4l2_buffer buffer{.index = index, .field = V4L2_FIELD_NONE};
  buffer.timestamp.tv_sec = static_cast<time_t>(stamp / 1s);
  buffer.timestamp.tv_usec = static_cast<suseconds_t>((stamp % 1s).count());
  v4l2_plane plane{.bytesused = static_cast<std::uint32_t>(bytes),
                   .length = static_cast<std::uint32_t>(memory(index).size())};
  if (!exchange(VIDIOC_QBUF, buffer, plane)) queue_fails_to("give a buffer to");
}

std::optional<V4l2Queue::Finished> V4l2Queue::take() {
  v4l2_buffer buffer{};
  v4l2_plane plane{};
  if (!exchange(VIDIOC_DQBUF, buffer, plane)) {
    if (errno == EAGAIN) return std::nullopt;
    queue_fails_to("read from");
  }
  const ByteView whole = memory(buffer.index);
  const auto used = whole.first(std::min<std::size_t>(plane.bytesused, whole.size()));
  return Finished{.index = buffer.index,
                  .data = used.subspan(std::min<std::size_t>(plane.data_offset, used.size())),
                  .failed = (buffer.flags & V4L2_BUF_FLAG_ERROR) != 0};
}

bool V4l2Queue::exchange(unsigned long request, v4l2_buffer& buffer, v4l2_plane& plane) const {
  buffer.type = type_;
  buffer.memory = V4L2_MEMORY_MMAP;
  if (multi_planar()) {
    buffer.m.planes = &plane;
    buffer.length = 1;
    return v4l2_request(fd_, request, &buffer);
  }
  buffer.bytesused = plane.bytesused;
  if (!v4l2_request(fd_, request, &buffer)) return false;
  plane = {buffer.bytesused, buffer.length, {buffer.m.offset}};
  return true;
}

}  // namespace pitlink
