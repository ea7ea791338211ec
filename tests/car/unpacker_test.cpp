#include "car/camera/unpacker.h"

#include "car/camera/mode_choice.h"
#include "common/video/jpeg_encoder.h"
#include "support/made_outing.h"
#include "support/scratch.h"

namespace pitlink::car {
namespace {

TEST(Unpacker, PaddedRowsAreCutOffAndAShortFrameIsDropped) {
  Unpacker unpacker({V4L2_PIX_FMT_YUYV, {4, 2}, {12}});
  const Bytes frame{50, 128, 51, 128, 52, 128, 53, 128, 0, 0, 0, 0,
                    60, 128, 61, 128, 62, 128, 63, 128, 0, 0, 0, 0};
  const auto picture = unpacker.unpack({{frame}}).value();
  EXPECT_EQ(picture.size(), (Size{4, 2}));
  EXPECT_EQ(picture.plane(0)[picture.stride(0) + 3], 63);
  EXPECT_FALSE(unpacker.unpack({{ByteView(frame).first(18)}}));
}

TEST(Unpacker, TwoFieldsAreBlendedOrOneIsTaken) {
  const RawFormat woven{
      .pixels = V4L2_PIX_FMT_YUV420, .size = {32, 8}, .field = V4L2_FIELD_INTERLACED};
  Bytes frame(32 * 12, 128);
  for (std::ptrdiff_t row = 0; row < 8; ++row)
    std::fill_n(frame.begin() + 32 * row, 32, row % 2 == 0 ? 40 : 200);
  const auto blended = Unpacker(woven, Fields::kBlend).unpack({{frame}}).value();
  const auto one = Unpacker(woven, Fields::kOne).unpack({{frame}}).value();
  EXPECT_EQ(one.size(), (Size{32, 4}));
  EXPECT_EQ(one.shape, blended.size());
  for (std::ptrdiff_t row = 0; row < 8; ++row) {
    EXPECT_EQ(blended.plane(0)[row * blended.stride(0) + 9], 120);
    EXPECT_EQ(one.plane(0)[row / 2 * one.stride(0) + 9], 40);
  }
}

TEST(Unpacker, ADimBayerFrameWithACastComesOutGreyAndBrighter) {
  Bytes frame;
  for (int at = 0; at < 32 * 32; ++at)
    frame.push_back(std::array<std::uint8_t, 4>{40, 24, 24, 12}.at(at / 32 % 2 * 2 + at % 2));
  const auto picture = Unpacker({V4L2_PIX_FMT_SRGGB8, {32, 32}}).unpack({{frame}}).value();
  EXPECT_NEAR(picture.plane(0)[picture.stride(0) * 8L + 8], 97, 3);
  EXPECT_NEAR(picture.plane(1)[picture.stride(1) * 4L + 4], 128, 1);
  EXPECT_NEAR(picture.plane(2)[picture.stride(2) * 4L + 4], 128, 1);
}

class Mjpeg : public testing::Test {
 protected:
  Mjpeg() {
    PicturePool pool;
    JpegEncoder encoder;
    frame_ = as_text(encoder.encode(flat_picture(pool, {64, 48}, 16), 90).data);
  }
  std::optional<int> brightness() {
    const auto picture = unpacker_.unpack({{as_bytes(frame_)}});
    return picture ? std::optional<int>(
                         picture->plane(0)[47 * static_cast<std::ptrdiff_t>(picture->stride(0))])
                   : std::nullopt;
  }

  Unpacker unpacker_{{V4L2_PIX_FMT_MJPEG, {64, 48}}};
  std::string frame_;
};

TEST_F(Mjpeg, BlackStaysBlack) { EXPECT_EQ(brightness(), 16); }

TEST_F(Mjpeg, NeedsNoHuffmanTables) {
  const auto tables = frame_.find("\xFF\xC4");
  frame_.erase(tables, frame_.find("\xFF\xDA") - tables);
  EXPECT_EQ(brightness(), 16);
}

TEST_F(Mjpeg, StrayBytesAndPaddingDoNoHarm) {
  frame_.insert(frame_.find("\xFF\xDA"), "stray");
  frame_.insert(frame_.size() - 2, "stray bytes");
  frame_.append(100, '\0');
  EXPECT_EQ(brightness(), 16);
}

TEST_F(Mjpeg, AFrameThatIsCutShortOrNoJpegIsDropped) {
  const auto whole = frame_;
  for (const auto& damaged :
       {whole.substr(0, whole.size() - 10), std::string("junk\xFF\xD9"), std::string()}) {
    frame_ = damaged;
    EXPECT_EQ(brightness(), std::nullopt);
  }
  frame_ = whole;
  EXPECT_EQ(brightness(), 16);
}

TEST_F(Mjpeg, NeedsNoEndMarkerButAllOfItsData) {
  const auto whole = frame_.substr(0, frame_.size() - 2);
  const std::string thumbnail("\xFF\xE1\0\6\xFF\xD8\xFF\xD9", 8);
  for (const auto& extra : {std::string(), std::string("stray"), thumbnail}) {
    for (const auto& filling : {std::string(), std::string("\xFF"), std::string(500, '\0')}) {
      for (const std::size_t cut : {0U, 25U}) {
        frame_ = whole.substr(0, whole.size() - cut) + filling;
        frame_.insert(frame_.find("\xFF\xDB"), extra);
        EXPECT_EQ(brightness(), cut == 0 ? std::optional(16) : std::nullopt)
            << extra.size() << " " << filling.size() << " " << cut;
      }
    }
  }
}

TEST(FormatChoice, IsTheCheapestThatGivesTheSizeAndRate) {
  const std::vector<FormatModes> webcam{
      {V4L2_PIX_FMT_YUYV, {{{640, 480}, 30}, {{1280, 720}, 10}}},
      {V4L2_PIX_FMT_MJPEG, {{{640, 480}, 30}, {{1280, 720}, 30}}}};
  EXPECT_THAT(best_modes(webcam),
              testing::ElementsAre(CameraMode{{640, 480}, 30}, CameraMode{{1280, 720}, 30}));
  EXPECT_EQ(cheapest_format(webcam, {{640, 480}, 30}), V4L2_PIX_FMT_YUYV);
  EXPECT_EQ(cheapest_format(webcam, {{1280, 720}, 10}), V4L2_PIX_FMT_YUYV);
  EXPECT_EQ(cheapest_format(webcam, {{1280, 720}, 30}), V4L2_PIX_FMT_MJPEG);
}

}  // namespace
}  // namespace pitlink::car
