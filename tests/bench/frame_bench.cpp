// Takes a camera's frames from its buffer to the link's packets, for their instructions to be
// counted. It loads every frame of the folder and codes only the first COUNT, so that the
// difference between two runs is the work on frames alone.
#include <fmt/format.h>

#include <set>

#include "car/camera/unpacker.h"
#include "common/sys/file.h"
#include "common/video/video_encoder.h"
#include "proto/packet.h"
#include "proto/settings.h"

namespace {

using namespace pitlink;

constexpr int kQuantizer = 10;

std::vector<Bytes> frames_in(const fs::path& folder) {
  std::vector<Bytes> frames;
  for (const auto& path : std::set<fs::path>(fs::directory_iterator(folder), {})) {
    const File file(path, O_RDONLY);
    frames.push_back(file.read_at(0, static_cast<std::size_t>(file.size())));
  }
  return frames;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 5) throw std::runtime_error("usage: pitlink-frame-bench FOLDER yuyv|mjpeg WxH COUNT");
  const auto frames = frames_in(argv[1]);
  const auto format = std::string_view(argv[2]) == "mjpeg" ? V4L2_PIX_FMT_MJPEG : V4L2_PIX_FMT_YUYV;
  car::Unpacker unpacker({format, parse_size(argv[3]).value()});
  VideoEncoder encoder;
  for (int frame = 0; frame < std::stoi(argv[4]); ++frame) {
    const auto picture = unpacker.unpack({{frames.at(frame)}, Time(frame * 33ms)}).value();
    Bytes packets;
    append_link_message(packets, 0, Id::kVideo, encoder.encode(picture, kQuantizer, false).data);
  }
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
