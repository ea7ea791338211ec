#include "pit/share/streams/steady_pictures.h"

#include <gmock/gmock.h>

#include "common/video/picture_decoder.h"
#include "support/made_outing.h"

namespace pitlink::pit {
namespace {

/// A car whose pictures are coloured, and a viewer who decodes all that is offered.
class SteadyStream : public testing::TestWithParam<Codec> {
 protected:
  void send(std::uint8_t luma, bool key) {
    auto picture = flat_picture(pool_, {64, 48}, luma);
    std::fill_n(picture.plane(1), picture.stride(1) * 24, 200);
    picture.captured = now_;
    const auto coded = GetParam() == Codec::kH264
                           ? h264_.encode(picture, {.quantizer = 2, .key = key})
                           : mpeg4_.encode(picture, 2, key);
    last_sent_.assign(coded.data.begin(), coded.data.end());
    steady_.add(coded, picture, now_);
  }

  void watch(Duration length, bool watched = true) {
    for (const auto end = now_ + length; now_ < end; now_ += 20ms) {
      steady_.fill_gap(watched, now_);
      const auto backlog = steady_.backlog();
      while (const auto frame = watched ? backlog.next(place_) : nullptr) {
        const auto picture = decoder_.decode(
            {.codec = frame->codec, .size = {64, 48}, .shape = {64, 48}, .data = frame->data});
        ASSERT_TRUE(picture);
        longest_gap_ = std::max(longest_gap_, now_ - seen_at_.value_or(now_));
        seen_at_ = now_;
        luma_ = picture->plane(0)[0];
        coloured_ = picture->plane(1)[0] > 190;
        passed_on_ = frame->data == last_sent_;
      }
    }
  }

  SteadyPictures steady_;
  PicturePool pool_;
  VideoEncoder mpeg4_;
  H264Encoder h264_{H264Engine::kX264};
  PictureDecoder decoder_;
  Time now_{1h};
  Bytes last_sent_;
  std::int64_t place_ = 0;
  std::optional<Time> seen_at_;
  Duration longest_gap_{};
  int luma_ = 0;
  bool coloured_ = false;
  bool passed_on_ = false;
};

TEST_P(SteadyStream, AGapIsFilledInGreyAndTheCarTakesOverAtItsNextKeyFrame) {
  send(50, true);
  watch(300ms);
  EXPECT_TRUE(passed_on_ && coloured_);
  watch(4s);
  EXPECT_FALSE(passed_on_ || coloured_);
  EXPECT_NEAR(luma_, 50, 3);
  send(120, false);
  watch(20ms);
  EXPECT_TRUE(coloured_ && !passed_on_);
  EXPECT_NEAR(luma_, 120, 3);
  for (const bool key : {true, false}) {
    send(200, key);
    watch(100ms);
    EXPECT_TRUE(passed_on_);
  }
  EXPECT_LE(longest_gap_, 420ms);
}

TEST_P(SteadyStream, AViewerWhoJoinsBetweenSlowFramesGetsTheNewestAtOnceAndInColour) {
  steady_.expect_period(5s);
  send(50, true);
  watch(5s, false);
  send(120, false);
  watch(4s, false);
  watch(20ms);
  EXPECT_TRUE(coloured_);
  EXPECT_NEAR(luma_, 120, 3);
}

INSTANTIATE_TEST_SUITE_P(, SteadyStream, testing::Values(Codec::kMpeg4, Codec::kH264));

}  // namespace
}  // namespace pitlink::pit
