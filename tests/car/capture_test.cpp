#include <gmock/gmock.h>

#include "car/camera/cam_output.h"
#include "car/camera/capture_clock.h"
#include "car/camera/rate_limit.h"

namespace pitlink::car {
namespace {

/// The largest error in the times of 100 frames at 10 fps, which arrive 40 to 43 ms after capture.
Duration worst_error(const std::function<Time(int, Time)>& stamp_for) {
  CaptureClock clock;
  Duration worst{};
  for (int number = 0; number < 100; ++number) {
    const Time captured(1h + number * 100ms);
    const auto arrived = captured + 40ms + number % 4 * 1ms;
    const auto time = clock.time_of(
        {.stamp = stamp_for(number, captured), .arrived = arrived, .none_ready = arrived - 90ms},
        100ms);
    worst = std::max(worst, std::chrono::abs(time - captured));
  }
  return worst;
}

TEST(CaptureClock, GoodStampsAreKeptExactly) {
  EXPECT_EQ(worst_error([](int, Time time) { return time; }), 0us);
}

TEST(CaptureClock, StampsThatJumpEitherWayAreMovedBack) {
  for (const Duration jump : {-3'600'000ms, -1500ms, -300ms, -100ms, 100ms, 5000ms}) {
    EXPECT_LE(worst_error([&](int number, Time time) { return number < 30 ? time : time + jump; }),
              4ms)
        << jump.count();
    EXPECT_LE(
        worst_error([&](int number, Time time) { return number % 7 < 6 ? time : time + jump; }),
        4ms)
        << jump.count();
  }
}

TEST(CaptureClock, StampsThatWereNeverRightGiveWayToTheArrival) {
  EXPECT_LE(worst_error([](int, Time time) { return time - 1500ms; }), 43ms);
  EXPECT_LE(worst_error([](int, Time) { return Time(1h); }), 4ms);
}

TEST(CaptureClock, AFrameThatWaitedForUsStaysOld) {
  CaptureClock clock;
  const Time start(1h);
  (void)clock.time_of({.stamp = start, .arrived = start + 40ms, .none_ready = start}, 33ms);
  EXPECT_EQ(
      clock.time_of({.stamp = start + 99ms, .arrived = start + 1500ms, .none_ready = start}, 33ms),
      start + 99ms);
}

int passed_in_ten_seconds(double real_fps, RateLimit::Rates rates) {
  RateLimit limit;
  int passed = 0;
  for (int number = 0; number < 12 * real_fps; ++number) {
    const auto at = from_seconds(number / real_fps) + number % 3 * 1ms;
    if (limit.pass(Time(at), rates) && at >= 2s) ++passed;
  }
  return passed;
}

TEST(RateLimit, AFasterCameraIsThinnedWhateverItClaims) {
  for (const double real : {25.0, 30.0, 50.0, 60.0, 120.0}) {
    EXPECT_NEAR(passed_in_ten_seconds(real, {real, 20, true}), 200, 1) << real;
    EXPECT_NEAR(passed_in_ten_seconds(real, {20, 20, true}), 200, 1) << real;
  }
}

TEST(RateLimit, NothingIsTakenFromACameraThatIsSlowOrNearlyRightOrFromAPipe) {
  EXPECT_NEAR(passed_in_ten_seconds(15, {60, 30, true}), 150, 1);
  EXPECT_NEAR(passed_in_ten_seconds(31, {30, 30, true}), 310, 1);
  EXPECT_NEAR(passed_in_ten_seconds(100, {30, 30, false}), 1000, 1);
}

TEST(CamOutput, TheListGivesRibbonCamerasAndNoOthers) {
  EXPECT_EQ(ribbon_camera_id("1: 'Sensor B' (platform/vimc.0 Sensor B)"),
            "platform/vimc.0 Sensor B");
  EXPECT_EQ(ribbon_camera_id("2: Internal back camera (\\_SB_.PCI0.I2C3.CAM1)"),
            "\\_SB_.PCI0.I2C3.CAM1");
  for (const char* line : {"Available cameras:", "3: 'Cam (HD)' (\\_SB_.PCI0.HS05-5:1.0-0408:5251)",
                           "4: 'Virtual Video Device' (Virtual0)", "5: ()", ""})
    EXPECT_EQ(ribbon_camera_id(line), std::nullopt) << line;
}

TEST(CamOutput, TheStreamsFormatIsReadWithItsColoursWhereTheyAreGiven) {
  const auto old = cam_stream_format("0: 1278x720-BGR888").value();
  EXPECT_EQ(std::pair(old.size, old.pixels), std::pair(Size{1278, 720}, V4L2_PIX_FMT_RGB24));
  EXPECT_EQ(cam_stream_format("0: 64x64-NV12/sYCC")->range, V4L2_QUANTIZATION_FULL_RANGE);
  EXPECT_EQ(cam_stream_format("0: 64x64-NV12/Rec709")->matrix, V4L2_YCBCR_ENC_709);
  EXPECT_EQ(cam_stream_format("0: 64x64-SBGGR12_CSI2P/RAW")->pixels, 0U);
}

TEST(CamOutput, AFramesLineGivesItsTimeAndPlanes) {
  const std::string line = "52.071623 (30.01 fps) cam0-stream0 seq: 000012 bytesused: 400/100/100";
  const auto frame = cam_frame_line(line).value();
  EXPECT_EQ(std::pair(frame.stamp, frame.sequence), std::pair(Time(52'071'623us), 12U));
  EXPECT_THAT(frame.plane_bytes, testing::ElementsAre(400U, 100U, 100U));
  for (std::size_t size = 0; size <= line.find("400"); ++size)
    EXPECT_FALSE(cam_frame_line(line.substr(0, size)));
}

}  // namespace
}  // namespace pitlink::car
