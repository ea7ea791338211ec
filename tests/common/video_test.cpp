#include "common/video/jpeg_decoder.h"
#include "common/video/jpeg_encoder.h"
#include "common/video/picture_decoder.h"
#include "common/video/scaler.h"
#include "common/video/y4m.h"
#include "support/made_outing.h"
#include "support/scratch.h"

namespace pitlink {
namespace {

TEST(PicturePool, ReusesMemoryOnlyAfterItsLastHolderLetsGo) {
  PicturePool pool;
  auto first = std::optional(pool.take({64, 48}));
  const auto* pixels = first->plane(0);
  AvFrame encoders_reference(av_frame_clone(first->frame.get()));
  EXPECT_NE(pool.take({64, 48}).plane(0), pixels);
  first.reset();
  EXPECT_NE(pool.take({64, 48}).plane(0), pixels);
  encoders_reference.reset();
  EXPECT_EQ(pool.take({64, 48}).plane(0), pixels);
}

TEST(PicturePool, LetsGoOfWhatOneBusyMomentNeeded) {
  PicturePool pool;
  std::vector<Picture> held(8);
  std::ranges::generate(held, [&] { return pool.take({64, 48}); });
  const std::weak_ptr first = held.front().frame;
  const std::weak_ptr last = held.back().frame;
  held.clear();
  for (int turn = 0; turn < 300; ++turn) (void)pool.take({64, 48});
  EXPECT_TRUE(!first.expired() && last.expired());
}

TEST(SliceThreads, RunsEachJobOnceAndReturnsAfterTheLast) {
  SliceThreads threads;
  std::array<int, 5> runs{};
  for (int round = 1; round <= 2000; ++round) {
    threads.run(runs.size(), [&](int index) { ++runs.at(index); });
    ASSERT_THAT(runs, testing::Each(round));
  }
}

TEST(Jpeg, ABadHeaderCostsOnlyItsOwnFrame) {
  PicturePool pool;
  JpegEncoder encoder;
  JpegDecoder decoder;
  EXPECT_FALSE(decoder.decode(Bytes{0xFF, 0xD8, 0xFF, 0x02, 0xFF, 0xD9}));
  EXPECT_TRUE(decoder.decode(encoder.encode(flat_picture(pool, {64, 48}, 99), 80).data));
}

TEST(Jpeg, BlackAndWhiteAreFullScaleInTheFileAndComeBackAsTheyWere) {
  PicturePool pool;
  JpegEncoder encoder;
  for (const auto& [video_level, jpeg_level] : {std::pair{16, 0}, {235, 255}}) {
    const auto coded =
        encoder.encode(flat_picture(pool, {64, 48}, static_cast<std::uint8_t>(video_level)), 95);
    const auto plain_decoder = open_decoder(AV_CODEC_ID_MJPEG);
    const AvPacket packet(av_packet_alloc());
    const AvFrame frame(av_frame_alloc());
    fill_packet(*packet, coded.data);
    ASSERT_EQ(avcodec_send_packet(plain_decoder.get(), packet.get()), 0);
    ASSERT_EQ(avcodec_receive_frame(plain_decoder.get(), frame.get()), 0);
    EXPECT_NEAR(frame->data[0][0], jpeg_level, 1);
    EXPECT_NEAR(PictureDecoder().decode(coded).value().plane(0)[0], video_level, 1);
  }
}

TEST(Jpeg, ItIsDecodedNoLargerThanIsNeededAndKeepsItsShape) {
  PicturePool pool;
  JpegEncoder encoder;
  JpegDecoder decoder;
  const auto jpeg = encoder.encode(flat_picture(pool, {640, 360}, 200), 95).data;
  for (const auto& [least, size] : {std::pair<Size, Size>{{}, {640, 360}},
                                    {{322, 180}, {640, 360}},
                                    {{320, 180}, {320, 180}},
                                    {{32, 32}, {160, 90}}}) {
    const auto picture = decoder.decode(jpeg, least).value();
    EXPECT_EQ(picture.size(), size);
    EXPECT_EQ(picture.shape, (Size{640, 360}));
    EXPECT_NEAR(picture.plane(0)[picture.stride(0) * (size.height - 1) + size.width - 1], 200, 1);
  }
}

TEST(Video, ASizeChangeStartsWithAKeyFrameAndKeepsTheShape) {
  PicturePool pool;
  VideoEncoder encoder;
  PictureDecoder decoder;
  Scaler scaler;
  std::vector<bool> keys;
  for (const auto size : {Size{128, 72}, {128, 72}, {64, 48}}) {
    const auto coded =
        encoder.encode(scaler.scale(flat_picture(pool, {128, 72}, 100), size), 4, false);
    keys.push_back(coded.key);
    const auto picture = decoder.decode(coded).value();
    EXPECT_EQ(picture.size(), size);
    EXPECT_EQ(picture.shape, (Size{128, 72}));
    EXPECT_NEAR(picture.plane(0)[0], 100, 1);
  }
  EXPECT_THAT(keys, testing::ElementsAre(true, false, true));
}

TEST(Video, HoursBetweenTwoFramesDoNoHarm) {
  PicturePool pool;
  VideoEncoder encoder;
  auto picture = flat_picture(pool, {64, 48}, 100);
  (void)encoder.encode(picture, 4, false);
  picture.captured += 3h;
  EXPECT_TRUE(PictureDecoder().decode(encoder.encode(picture, 4, false)));
}

TEST(Video, DamagedDataGivesNoPicture) {
  EXPECT_FALSE(PictureDecoder().decode({.key = true, .size = {64, 48}, .data = Bytes(100, 0x55)}));
}

TEST(Y4m, TheHeaderIsReadAndAWrongOneExplained) {
  const auto header =
      parse_y4m_header("YUV4MPEG2 W352 H288 F30000:1001 Ip A1:1 C420mpeg2 XCOLORRANGE=FULL");
  EXPECT_EQ(header.size, (Size{352, 288}));
  EXPECT_NEAR(header.fps, 29.97, 0.01);
  EXPECT_TRUE(header.full_range);
  EXPECT_EQ(parse_y4m_header("YUV4MPEG2 W64 H64 F0:0").fps, 30);
  EXPECT_THAT([] { (void)parse_y4m_header("YUV4MPEG2 W64 H64 C444"); },
              throws_with("-pix_fmt yuv420p"));
  EXPECT_THAT([] { (void)parse_y4m_header("YUV4MPEG2 W99999 H64"); }, throws_with("4096"));
  EXPECT_THAT([] { (void)parse_y4m_header("RIFF"); }, throws_with("not YUV4MPEG2"));
}

}  // namespace
}  // namespace pitlink
