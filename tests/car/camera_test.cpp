#include "car/camera/camera_h264.h"
#include "car/camera/mounting.h"
#include "car/camera/saved_controls.h"
#include "car/display/framebuffer.h"
#include "car/live/encoder_load.h"
#include "common/video/h264_encoder.h"
#include "support/made_outing.h"
#include "support/scratch.h"

namespace pitlink::car {
namespace {

TEST(Mounting, TheTopLeftCornerGoesWhereItShould) {
  PicturePool pool;
  const auto picture = flat_picture(pool, {64, 32}, 16);
  picture.plane(0)[0] = 200;
  for (const auto& [mounting, x, y] : {std::tuple{Mounting{90}, 31, 0},
                                       {{180}, 63, 31},
                                       {{270}, 0, 63},
                                       {{0, true}, 63, 0},
                                       {{90, true}, 0, 0},
                                       {{180, true}, 0, 31},
                                       {{270, true}, 31, 63}}) {
    const auto turned = Uprighter(mounting).upright(picture);
    EXPECT_EQ(turned.shape, turned.size());
    EXPECT_EQ(turned.plane(0)[y * turned.stride(0) + x], 200)
        << mounting.rotation << mounting.mirror;
  }
}

TEST(CameraH264, NothingShowsBeforeAKeyFrameOrAfterDamage) {
  PicturePool pool;
  H264Encoder camera(H264Engine::kX264);
  CameraH264 decoder;
  std::string shown;
  for (int number = 0; number < 9; ++number) {
    const auto picture = flat_picture(pool, {320, 240}, brightness_of(number));
    for (int at = 0; at < 320 * 240; at += 7)
      picture.plane(0)[at] = static_cast<std::uint8_t>(at * number);
    const auto data = camera.encode(picture, {.quantizer = 3, .key = number % 4 == 0}).data;
    if (number == 0) continue;
    shown +=
        decoder.decode(data.first(data.size() / (number == 6 ? 3 : 1)), Time(frame_time(number)))
            ? '+'
            : '-';
  }
  EXPECT_EQ(shown, "---++--+");
}

TEST(Controls, AShortExposureLeavesTheCameraAWayToMakeUpTheLight) {
  const CameraControl time{.id = V4L2_CID_EXPOSURE_ABSOLUTE, .lowest = 39, .highest = 5000};
  CameraControl mode{.id = V4L2_CID_EXPOSURE_AUTO, .choices = {{1, "Manual"}, {3, "Aperture"}}};
  EXPECT_EQ(short_exposure({mode, time}), (ControlValues{{mode.id, 1}, {time.id, 39}}));
  mode.choices.push_back({2, "Shutter"});
  EXPECT_EQ(short_exposure({mode, time}).at(mode.id), 2);
  EXPECT_THAT(short_exposure({mode}), testing::IsEmpty());
}

TEST(Controls, ValuesOutlastTheCarAndADamagedFileDoesNoHarm) {
  const Scratch scratch;
  const auto file = scratch.put("controls.json", "{\"controls\": [");
  SavedControls(file).keep("Front (usb-1)", {{5, -7}});
  EXPECT_EQ(SavedControls(file).recall("Front (usb-1)"), (ControlValues{{5, -7}}));
  EXPECT_THAT(SavedControls(file).recall("Front (usb-2)"), testing::IsEmpty());
}

TEST(Framebuffer, EachDepthAndOrderIsPacked) {
  const std::array<std::uint32_t, 1> orange{0xFFFF8000};
  const auto packed = [&](fb_var_screeninfo screen) {
    std::uint32_t pixel = 0;
    pack_row(orange, screen, reinterpret_cast<std::uint8_t*>(&pixel));
    return pixel;
  };
  EXPECT_EQ(packed({.bits_per_pixel = 16, .red = {11, 5}, .green = {5, 6}, .blue = {0, 5}}),
            0xFC00U);
  EXPECT_EQ(packed({.bits_per_pixel = 16, .red = {0, 5}, .green = {5, 6}, .blue = {11, 5}}),
            0x041FU);
  EXPECT_EQ(packed({.bits_per_pixel = 24, .red = {16, 8}, .green = {8, 8}, .blue = {0, 8}}),
            0xFF8000U);
  EXPECT_EQ(packed({.bits_per_pixel = 32, .red = {16, 8}, .green = {8, 8}, .blue = {0, 8}}),
            orange[0]);
}

TEST(EncoderLoad, AWeakBoardSettlesOnASizeThatItCanDoAndClimbsBack) {
  EncoderLoad load;
  Time at{1h};
  int changes = 0;
  const auto run = [&](Duration for_1080p) {
    for (const auto end = at + 60s; at < end; at += 33ms) {
      const auto size = load.limit({1920, 1080});
      load.add(for_1080p * size.pixels() / (1920 * 1080), 33ms, at);
      changes += load.limit({1920, 1080}) != size ? 1 : 0;
    }
    return load.limit({1920, 1080});
  };
  EXPECT_EQ(run(28ms), (Size{1920, 1080}));
  EXPECT_EQ(run(100ms), (Size{960, 540}));
  EXPECT_EQ(run(15ms), (Size{1920, 1080}));
  EXPECT_EQ(changes, 4);
}

}  // namespace

}  // namespace pitlink::car
