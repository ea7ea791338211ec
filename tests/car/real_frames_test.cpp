// Compressed formats, which the kernel's virtual camera lacks, on public data.
#include "car/camera/unpacker.h"
#include "common/sys/media_file.h"
#include "support/public_data.h"
#include "support/scratch.h"

namespace pitlink::car {
namespace {

using RealFrames = PublicData;

TEST_F(RealFrames, AWebcamsJpegWithoutHuffmanTablesShows) {
  const auto jpeg = content_of(data("mjpeg/no_dht.jpg"));
  Unpacker unpacker({V4L2_PIX_FMT_MJPEG, {960, 720}});
  EXPECT_EQ(unpacker.unpack({{jpeg}}).value().size(), (Size{960, 720}));
}

TEST_F(RealFrames, FullRangeH264WithReorderingGivesItsPicturesInOrder) {
  const auto path = data("video/street_1080p.264");
  const auto input = open_media(path);
  MediaFile reference(path, AVMEDIA_TYPE_VIDEO);
  Unpacker unpacker({V4L2_PIX_FMT_H264, {1920, 1080}});
  const AvPacket packet(av_packet_alloc());
  std::vector<Time> times;
  for (Time at{1h}; times.size() < 12 && av_read_frame(input.get(), packet.get()) >= 0;
       at += 33ms) {
    if (const auto picture = unpacker.unpack({{view(*packet)}, at})) {
      const auto* full = reference.next();
      EXPECT_NEAR(picture->plane(0)[500L * picture->stride(0) + 900],
                  16 + full->data[0][500L * full->linesize[0] + 900] * 219.0 / 255, 6);
      times.push_back(picture->captured);
    }
    av_packet_unref(packet.get());
  }
  EXPECT_EQ(times.size(), 12U);
  EXPECT_TRUE(std::ranges::is_sorted(times));
}

}  // namespace

}  // namespace pitlink::car
