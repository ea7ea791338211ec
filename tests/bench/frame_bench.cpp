// Takes raw YUYV frames from the camera's buffer to the link's packets, for callgrind to count.
#include <fmt/format.h>

#include "car/camera/unpacker.h"
#include "common/sys/file.h"
#include "common/video/video_encoder.h"
#include "proto/packet.h"
#include "proto/settings.h"

// Stands in for a function that one of libavcodec's dependencies calls on loading, and whose RDTSCP
// valgrind does not know on every processor.
namespace hwy::platform {
[[gnu::visibility("default")]] std::uint64_t TimerResolution() { return 1; }
}  // namespace hwy::platform

namespace {

using namespace pitlink;

[[gnu::noinline]] std::size_t counted_work(car::Unpacker& unpacker, VideoEncoder& encoder,
                                           const car::RawFrame& frame) {
  Bytes packets;
  const auto coded = encoder.encode(unpacker.unpack(frame).value(), 10, false);
  append_link_message(packets, 0, Id::kVideo, coded.data);
  return packets.size();
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) throw std::runtime_error("usage: pitlink-frame-bench FILE WxH");
  const File file(argv[1], O_RDONLY);
  const auto size = parse_size(argv[2]).value();
  const std::int64_t frame_bytes = std::int64_t{2} * size.pixels();
  car::Unpacker unpacker({V4L2_PIX_FMT_YUYV, size});
  VideoEncoder encoder;
  std::size_t bytes = 0;
  for (std::int64_t frame = 0; frame < file.size() / frame_bytes; ++frame) {
    const auto pixels = file.read_at(frame * frame_bytes, static_cast<std::size_t>(frame_bytes));
    bytes += counted_work(unpacker, encoder, {{pixels}, Time(frame * 33ms)});
  }
  fmt::print("{}\n", bytes);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
