#include "car/camera/mode_choice.h"
#include "car/live/live_snapshots.h"
#include "car/live/live_video.h"
#include "support/made_outing.h"
#include "support/scratch.h"

namespace pitlink::car {
namespace {

using testing::ElementsAre;

std::vector<CameraMode> usb2_webcam() {
  return {{{320, 240}, 60}, {{640, 480}, 30}, {{1280, 720}, 10}};
}

TEST(ModeChoice, TheDefaultIsTheLargestSizeAtFullRate) {
  EXPECT_EQ(choose_mode(usb2_webcam(), {}), (CameraMode{{640, 480}, 30}));
  EXPECT_EQ(choose_mode({{{1280, 720}, 60}, {{1920, 1080}, 30}}, {}),
            (CameraMode{{1280, 720}, 30}));
  EXPECT_EQ(choose_mode(usb2_webcam(), {{{1280, 720}, 30}}), (CameraMode{{1280, 720}, 10}));
}

TEST(ModeChoice, ThePitCanRaiseTheRecordingButNeverLowerIt) {
  EXPECT_EQ(choose_mode({{{1280, 720}, 60}}, {{}, {{}, 60}, true}), (CameraMode{{1280, 720}, 60}));
  EXPECT_EQ(choose_mode(usb2_webcam(), {{}, {{1280, 720}, 30}, true}),
            (CameraMode{{640, 480}, 30}));
  EXPECT_EQ(choose_mode(usb2_webcam(), {{}, {{176, 144}, 5}, true}), (CameraMode{{640, 480}, 30}));
  EXPECT_EQ(choose_mode(usb2_webcam(), {{}, {{1280, 720}, 30}, false}),
            (CameraMode{{1280, 720}, 10}));
  EXPECT_EQ(choose_mode(usb2_webcam(), {{}, {{176, 144}, 60}, false}),
            (CameraMode{{320, 240}, 60}));
}

TEST(ModeChoice, WhatIsConfiguredIsWhatIsRecorded) {
  EXPECT_EQ(choose_mode({{{1280, 720}, 60}}, {{{}, 15}, {{}, 30}, true}).fps, 15);
}

class Live : public testing::Test {
 protected:
  /// Offers frames with a little jitter, and returns the key flags of those that were sent.
  std::vector<bool> offer(int frames) {
    channel_.sent.clear();
    for (; frames > 0; --frames, ++number_) {
      auto picture = flat_picture(pool_, {64, 48}, 100);
      picture.captured = Time(1h + frame_time(number_) + number_ * 7 % 5 * 1ms);
      settings_.mode == Mode::kVideo ? video_.offer({{picture, 30}, settings_, true})
                                     : snapshots_.offer({picture, 30}, settings_);
    }
    std::vector<bool> keys;
    keys.reserve(channel_.sent.size());
    for (const auto& sent : channel_.sent)
      keys.push_back(CodedPicture::read(sent.second).value().key);
    return keys;
  }

  FakeChannel channel_;
  Settings settings_{.running = true};
  LiveVideo video_{channel_};
  LiveSnapshots snapshots_{channel_};
  PicturePool pool_;
  int number_ = 0;
};

TEST_F(Live, AnyFrameRateIsMetDespiteJitter) {
  for (const double fps : {30.0, 24.0, 15.0, 7.0, 0.2}) {
    settings_.fps = fps;
    EXPECT_NEAR(static_cast<double>(offer(600).size()), 20 * fps, 1.1) << fps;
  }
}

TEST_F(Live, AFrameThatASlowRateWouldSkipIsNotWantedUnlessThePitHasComeBack) {
  settings_.fps = 1;
  offer(2);
  const Time next(1h + frame_time(2));
  EXPECT_FALSE(video_.wants(next, 1, 30));
  EXPECT_TRUE(video_.wants(next + 1s, 1, 30));
  ++channel_.link.resumptions;
  EXPECT_TRUE(video_.wants(next, 1, 30));
}

TEST_F(Live, ABusyLinkSkipsFramesWithoutAKeyFrame) {
  EXPECT_THAT(offer(2), ElementsAre(true, false));
  channel_.link.takes_picture = false;
  EXPECT_THAT(offer(3), ElementsAre());
  channel_.link.takes_picture = true;
  EXPECT_THAT(offer(1), ElementsAre(false));
  EXPECT_EQ(video_.figures().skipped_for_link, 3);
}

TEST_F(Live, AResumptionGetsOneKeyFrameEvenIfThePitAsksToo) {
  offer(5);
  ++channel_.link.resumptions;
  EXPECT_THAT(offer(1), ElementsAre(true));
  video_.request_key_frame(4);
  EXPECT_THAT(offer(1), ElementsAre(false));
  video_.request_key_frame(6);
  EXPECT_THAT(offer(1), ElementsAre(true));
}

TEST_F(Live, AnIntervalOfZeroTakesOnePictureAndRetakesOneThatWasCutOff) {
  settings_ = {.running = true, .mode = Mode::kSnapshot, .interval_s = 0};
  EXPECT_EQ(offer(90).size(), 1U);
  ++channel_.link.resumptions;
  EXPECT_EQ(offer(1).size(), 1U);
  channel_.link.pictures_delivered = true;
  EXPECT_EQ(offer(30).size(), 0U);
  ++channel_.link.resumptions;
  EXPECT_EQ(offer(30).size(), 0U);
  ++settings_.shot;
  EXPECT_EQ(offer(30).size(), 1U);
  settings_.interval_s = 2;
  EXPECT_EQ(offer(290).size(), 5U);
}

}  // namespace
}  // namespace pitlink::car
