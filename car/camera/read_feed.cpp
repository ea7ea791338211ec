#include <poll.h>
#include <unistd.h>

#include <utility>

#include "car/camera/frame_feed.h"
#include "common/sys/clock.h"

namespace pitlink::car {
namespace {

class ReadFeed : public FrameFeed {
 public:
  ReadFeed(const V4l2Device& device, std::size_t frame_bytes, Take take)
      : device_(device), buffer_(frame_bytes), most_reads_(take == Take::kEach ? 1 : 4) {}

  std::optional<RawFrame> take(Duration timeout) override {
    pollfd ready{device_.fd(), POLLIN, 0};
    if (poll(&ready, 1, static_cast<int>(whole_ms(timeout))) <= 0) return std::nullopt;
    std::optional<RawFrame> frame;
    for (int reads = 0; reads < most_reads_; ++reads) {
      const auto size = read(device_.fd(), buffer_.data(), buffer_.size());
      if (size < 0 && errno != EAGAIN && errno != EINTR) device_.fail_to("read from");
      if (size <= 0) break;
      if (frame) ++dropped_;
      frame = {{ByteView(buffer_).first(static_cast<std::size_t>(size))}, now()};
    }
    return frame;
  }

  int take_dropped() override { return std::exchange(dropped_, 0); }

 private:
  const V4l2Device& device_;
  Bytes buffer_;
  int most_reads_;
  int dropped_ = 0;
};

}  // namespace

std::unique_ptr<FrameFeed> open_read_feed(const V4l2Device& device, std::size_t frame_bytes,
                                          Take take) {
  return std::make_unique<ReadFeed>(device, frame_bytes, take);
}

}  // namespace pitlink::car
