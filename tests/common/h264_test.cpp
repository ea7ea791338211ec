extern "C" {
#include <libavutil/opt.h>
}

#include <fmt/format.h>

#include <random>

#include "common/sys/encoded_stream.h"
#include "common/video/bitstream.h"
#include "common/video/h264_encoder.h"
#include "common/video/h264_qp.h"
#include "common/video/picture_decoder.h"
#include "support/made_outing.h"
#include "support/scratch.h"

namespace pitlink {
namespace {

class H264 : public testing::Test {
 protected:
  CodedPicture encode(H264Encoder::Effort effort, bool moving = true) {
    const auto picture = flat_picture(pool_, {320, 240}, 100);
    if (!moving) dice_.seed(1);
    for (int at = 0; at < picture.stride(0) * 240; at += 4)
      std::fill_n(picture.plane(0) + at, 4, static_cast<std::uint8_t>(100 + dice_() % 30));
    return encoder_.encode(picture, effort);
  }

  H264Encoder encoder_{H264Engine::kX264};
  PicturePool pool_;
  std::mt19937 dice_{1};
};

TEST_F(H264, EachKeyFrameIsHighProfileAndNeedsNothingBeforeIt) {
  for (int number = 0; number < 6; ++number) {
    const auto coded = encode({.frame_bytes = 8000, .key = number == 3});
    EXPECT_EQ(coded.key, number % 3 == 0);
    if (!coded.key) continue;
    EXPECT_EQ(stream_headers(Codec::kH264, coded.data)[5], 100);
    EXPECT_TRUE(PictureDecoder().decode(coded));
  }
}

TEST_F(H264, PeaksStayWithinHalfAgainAndABufferOfFourFramesAsTheTargetMoves) {
  for (const std::size_t target : {6000U, 1500U, 9000U}) {
    double buffered = 0;
    std::size_t sum = 0;
    for (int number = 0; number < 60; ++number) {
      const auto bytes = encode({.frame_bytes = target, .key = number == 30}).data.size();
      sum += bytes;
      buffered += static_cast<double>(bytes) / static_cast<double>(target);
      ASSERT_LE(buffered, 4) << target << " " << number;
      buffered = std::max(buffered - 1.5, 0.0);
    }
    EXPECT_NEAR(static_cast<double>(sum) / 60 / static_cast<double>(target), 0.9, 0.2) << target;
  }
}

TEST_F(H264, ASuddenFallOfTheRateMakesNoFrameCoarserThanMpeg4sCoarsest) {
  for (int number = 0; number < 20; ++number) {
    encode({.frame_bytes = number < 10 ? 9000U : 100U, .key = number == 15});
    EXPECT_LE(encoder_.quantizer(), 32) << number;
  }
}

TEST_F(H264, AStillSceneCostsLittleHoweverMuchIsAllowed) {
  for (int number = 0; number < 20; ++number) encode({.frame_bytes = 100'000}, false);
  EXPECT_LT(encode({.frame_bytes = 100'000}, false).data.size(), 300U);
  EXPECT_GE(encoder_.quantizer(), 3);
}

TEST(H264Qp, IsReadFromEachProfilesFramesAndNeverFromTheirStumps) {
  PicturePool pool;
  for (const auto& [qp, tools] : {std::pair{22, "cabac=0:8x8dct=0:bframes=0"},
                                  {37, "cabac=1:ref=3:bframes=0:cqm=jvt"},
                                  {45, "cabac=1:bframes=1:b-adapt=0:slices=2"}}) {
    const auto codec = make_x264({64, 48}, 30);
    codec->thread_count = 1;
    av_opt_set(codec->priv_data, "x264-params",
               fmt::format("qp={}:ipratio=1:weightp=0:scenecut=0:{}", qp, tools).c_str(), 0);
    ASSERT_EQ(avcodec_open2(codec.get(), nullptr, nullptr), 0);
    const AvPacket packet(av_packet_alloc());
    Bytes headers;
    int read = 0;
    for (int number = 0; number < 40; ++number) {
      const auto picture = flat_picture(pool, {64, 48}, brightness_of(number));
      picture.frame->pts = number;
      avcodec_send_frame(codec.get(), picture.frame.get());
      if (avcodec_receive_packet(codec.get(), packet.get()) < 0) continue;
      if (headers.empty()) headers.assign(packet->data, packet->data + packet->size);
      const auto found = h264_qp(headers, view(*packet));
      EXPECT_EQ(found.value_or(qp), qp) << tools << " " << number;
      read += found ? 1 : 0;
      EXPECT_FALSE(h264_qp(ByteView(headers).first(number % 12), view(*packet)));
      EXPECT_FALSE(h264_qp(headers, view(*packet).first(5)));
    }
    EXPECT_GE(read, 15) << tools;
  }
}

TEST_F(H264, HardwareThatDoesNotOpenGivesWayAndSaysSo) {
  encoder_ = H264Encoder(H264Engine::kV4l2);
  EXPECT_TRUE(PictureDecoder().decode(encode({.frame_bytes = 8000})));
  EXPECT_THAT(
      encoder_.description(),
      testing::AnyOf("h264_v4l2m2m", testing::StartsWith("libx264 (cannot open h264_v4l2m2m")));
}

}  // namespace

}  // namespace pitlink
