#include <random>

#include "car/live/handover.h"
#include "car/store/board_room.h"
#include "car/store/record_coder.h"
#include "car/stream/picture_sender.h"
#include "support/made_outing.h"
#include "support/scratch.h"

namespace pitlink::car {
namespace {

class Sharing : public testing::Test {
 protected:
  /// A letter a frame, of which each thirtieth is a key frame: Live encoder, Stand-in or Recording.
  /// A dash is neither.
  std::string run(int frames) {
    std::string choices;
    for (; frames > 0; --frames, ++number_) {
      stream_.key = number_ % 30 == 0;
      const auto choice =
          handover_.choose({.stream = stream_, .asked = asked_, .link = link_, .broken = broken_},
                           Time(1h + frame_time(number_)));
      choices += "LSR-"[static_cast<int>(choice)];
    }
    return choices;
  }

  RecordedStream stream_{.size = {1280, 720}, .fps = 30, .rate = {3800}};
  Settings asked_{.running = true};
  LinkState link_{.up = true, .takes_picture = true, .capacity = {14'000}};
  bool broken_ = false;
  Handover handover_;
  int number_ = 0;
};

TEST_F(Sharing, BeginsOnlyAtAKeyFrame) {
  number_ = 27;
  EXPECT_EQ(run(6), "SSSRRR");
}

TEST_F(Sharing, APitThatAsksForAnotherPictureGetsThat) {
  for (const auto& other :
       {Settings{}, Settings{.running = true, .mode = Mode::kSnapshot},
        Settings{.running = true, .size = {640, 360}}, Settings{.running = true, .fps = 15},
        Settings{.running = true, .codec = "h264"}, Settings{.running = true, .bitrate_kbit = 3000},
        Settings{.running = true, .quantizer = 10},
        Settings{.running = true, .enhance = {0, 0, 500, 500}}}) {
    asked_ = {.running = true, .size = {1920, 1080}, .fps = 60};
    EXPECT_EQ(run(30), std::string(30, 'R'));
    asked_ = other;
    EXPECT_EQ(run(30), std::string(30, 'L')) << to_message(other);
  }
}

TEST_F(Sharing, RidesOutABlinkAndAKeyFrameButNotAStall) {
  run(10);
  link_.takes_picture = false;
  EXPECT_EQ(run(1), "R");
  link_.takes_picture = true;
  EXPECT_EQ(run(20), std::string(20, 'R'));
  link_.takes_picture = false;
  EXPECT_EQ(run(5), "RRRSS");
}

TEST_F(Sharing, JoiningNeedsMoreRoomThanStaying) {
  run(120);
  link_.capacity = {5000};
  EXPECT_EQ(run(60), std::string(60, 'R'));
  link_.capacity = {4000};
  EXPECT_EQ(run(1), "S");
  link_.capacity = {5000};
  EXPECT_EQ(run(90), std::string(90, 'S'));
}

TEST_F(Sharing, ALostFrameALateEncoderOrAnOutageEndsItUntilTheNextKeyFrame) {
  for (bool* fault : {&broken_, &stream_.late, &link_.up}) {
    run(148);
    *fault = !*fault;
    EXPECT_EQ(run(1), "S");
    *fault = !*fault;
    EXPECT_EQ(run(31), "S" + std::string(30, 'R'));
  }
  run(28);
  ++link_.resumptions;
  EXPECT_EQ(run(3), "SSR");
}

TEST_F(Sharing, ALateRecordingLeavesTheLiveEncoderOnlyAFewFrames) {
  run(10);
  stream_.late = true;
  EXPECT_EQ(run(8), "S---S---");
  asked_.size = {320, 180};
  EXPECT_EQ(run(8), "L---L---");
  stream_.late = false;
  EXPECT_EQ(run(3), "LLL");
}

TEST_F(Sharing, ALinkThatOnlySeemsFastEnoughIsTriedLessAndLess) {
  int tries = 0;
  for (std::string last = "S"; number_ < 60 * 30;) {
    const auto choice = run(1);
    tries += last == "S" && choice == "R" ? 1 : 0;
    link_.takes_picture = choice == "S";
    last = choice;
  }
  EXPECT_THAT(tries, testing::AllOf(testing::Ge(5), testing::Le(10)));
}

TEST(PictureSender, OnlyANewerKeyFrameTakesTheStreamOver) {
  using enum PictureSender::Supplier;
  FakeChannel channel;
  PictureSender sender(channel, Id::kVideo);
  const Bytes data{1};
  for (const auto& [supplier, frame, key] : {std::tuple{kLiveEncoder, 0, true},
                                             {kRecording, 1, false},
                                             {kRecording, 3, true},
                                             {kLiveEncoder, 2, true},
                                             {kRecording, 4, false},
                                             {kLiveEncoder, 6, true},
                                             {kRecording, 5, false}}) {
    CodedPicture coded{
        .key = key, .captured = Time(frame * 1s), .size = {8, 8}, .shape = {8, 8}, .data = data};
    sender.send(coded, supplier);
  }
  std::vector<Time> captured;
  for (const auto& [id, message] : channel.sent) {
    const auto coded = CodedPicture::read(message).value();
    EXPECT_EQ(coded.sequence, captured.size());
    captured.push_back(coded.captured);
  }
  EXPECT_THAT(captured, testing::ElementsAre(Time(0s), Time(3s), Time(4s), Time(6s)));
}

TEST(PictureSender, AfterAResumptionNothingGoesBeforeAKeyFrame) {
  for (const auto supplier :
       {PictureSender::Supplier::kLiveEncoder, PictureSender::Supplier::kRecording}) {
    FakeChannel channel;
    PictureSender sender(channel, Id::kVideo);
    const Bytes data{1};
    Time captured;
    const auto goes = [&](bool key) {
      channel.sent.clear();
      captured += 1s;
      CodedPicture coded{
          .key = key, .captured = captured, .size = {8, 8}, .shape = {8, 8}, .data = data};
      sender.send(coded, supplier);
      return !channel.sent.empty();
    };
    EXPECT_TRUE(goes(true));
    EXPECT_TRUE(goes(false));
    ++channel.link.resumptions;
    EXPECT_FALSE(goes(false));
    EXPECT_TRUE(sender.broken());
    EXPECT_TRUE(goes(true));
    EXPECT_TRUE(goes(false));
  }
}

TEST(RecordCoder, ACappedRecordingKeepsItsBitrateAndAnotherItsQuality) {
  for (const bool capped : {true, false}) {
    RecordCoder coder({.bitrate = {600}}, H264Engine::kX264);
    PicturePool pool;
    std::minstd_rand dice(1);
    std::size_t bytes = 0;
    for (int frame = 0; frame < 300; ++frame) {
      auto picture = flat_picture(pool, {160, 96}, 100);
      picture.captured = Time(frame_time(frame));
      std::generate_n(picture.plane(0), picture.stride(0) * 96,
                      [&] { return static_cast<std::uint8_t>(60 + dice() % 100); });
      bytes += coder.code({.frame = {picture, 30}, .key = frame % 30 == 0, .capped = capped})
                   .data.size();
    }
    const double kbit = BitRate::of(bytes, 10s).kbit;
    EXPECT_NEAR(coder.figures().rate.kbit, kbit, kbit / 8);
    if (capped) {
      EXPECT_NEAR(kbit, 576, 24);
    } else {
      EXPECT_GT(kbit, 1200);
      EXPECT_EQ(coder.figures().quantizer, 6);
    }
  }
}

TEST(RecordCoder, ACappedH264RecordingIsNoFinerThanItsQuantizer) {
  RecordCoder coder({.codec = RecordCodec::kH264, .quantizer = 12}, H264Engine::kX264);
  PicturePool pool;
  std::minstd_rand dice(1);
  for (int frame = 0; frame < 30; ++frame) {
    auto picture = flat_picture(pool, {160, 96}, 100);
    picture.captured = Time(frame_time(frame));
    std::generate_n(picture.plane(0), picture.stride(0) * 96,
                    [&] { return static_cast<std::uint8_t>(60 + dice() % 100); });
    (void)coder.code({.frame = {picture, 30}, .key = frame == 0, .capped = true});
  }
  EXPECT_GE(coder.figures().quantizer, 11);
}

TEST(RecordCoder, AfterAGapInTheCamerasOwnStreamItEncodesUpToTheNextKeyFrame) {
  RecordCoder coder({.codec = RecordCodec::kCamera}, H264Engine::kX264);
  PicturePool pool;
  std::string kinds;
  for (const int number : {1, 2, 4, 5, 6, 7}) {
    const CameraFrame frame{.picture = flat_picture(pool, {64, 48}, 100),
                            .camera_fps = 30,
                            .h264 = std::make_shared<const CameraH264Frame>(CameraH264Frame{
                                .data = {7}, .key = number % 5 == 1, .number = number})};
    const auto coded = coder.code({.frame = frame});
    kinds += (coded.codec == Codec::kH264 ? "cC" : "mM")[coded.key ? 1 : 0];
  }
  EXPECT_EQ(kinds, "CcMmCc");
}

TEST(BoardRoom, ABusyBoardSharesBeforeFramesAreLostAndTriesTwoEncodesLessAndLess) {
  BoardRoom room;
  Time now(1h);
  room.add(2s, 33ms, now);
  EXPECT_TRUE(room.has_room()) << "one frame that the system held up";

  // One encode takes 12 ms, and with two the queue grows.
  std::vector<Duration> shared_for;
  Duration queued{};
  for (Time since = now; now < Time(1h + 8min); now += 33ms) {
    const bool had_room = room.has_room();
    queued = had_room ? queued + 10ms : 0ms;
    room.add(had_room ? 33ms + queued : 12ms, 33ms, now);
    ASSERT_LT(queued, 8 * 33ms);
    if (had_room) since = now;
    if (!had_room && room.has_room()) shared_for.push_back(now - since);
  }
  ASSERT_EQ(shared_for.size(), 4U);
  for (std::size_t turn = 0; turn < shared_for.size(); ++turn)
    EXPECT_NEAR(to_seconds(shared_for[turn]), 30 << turn, 2);
}

}  // namespace
}  // namespace pitlink::car
