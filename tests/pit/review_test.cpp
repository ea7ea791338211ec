#include <thread>

#include "common/words/clock_text.h"
#include "pit/outings/footage/find_outings.h"
#include "pit/outings/footage/outing_events.h"
#include "pit/outings/footage/player.h"
#include "pit/outings/footage/voices.h"
#include "support/made_outing.h"
#include "support/scratch.h"

namespace pitlink::pit {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

testing::AssertionResult is_frame(const std::optional<Footage::Frame>& frame, std::int64_t number) {
  if (frame && std::chrono::abs(frame->at - frame_time(number)) < 20ms &&
      std::abs(frame->picture.plane(0)[0] - brightness_of(number)) <= 2) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure()
         << "wanted frame " << number << ", got " << (frame ? to_ms(frame->at) : -1) << " ms";
}

class Review : public testing::Test {
 protected:
  Scratch scratch_;
  fs::path folder_ = scratch_.path() / "000001";
};

TEST_F(Review, EveryFrameIsReachedByStepsEitherWayAcrossSegments) {
  make_outing(folder_, {});
  const auto timeline = read_timeline(folder_);
  EXPECT_THAT(timeline.notes, ElementsAre());
  Footage footage(timeline);
  auto frame = footage.at(timeline.begin());
  for (int number = 1; number < 150; ++number)
    ASSERT_TRUE(is_frame(frame = footage.next(), number));
  EXPECT_FALSE(footage.next());
  for (int number = 148; number >= 0; --number)
    ASSERT_TRUE(is_frame(frame = footage.at(frame.value().at - 1us), number));
  for (const int number : {140, 3, 61, 60, 59, 100})
    EXPECT_TRUE(is_frame(footage.at(frame_time(number) + 20ms), number));
}

TEST_F(Review, SoundLinesUpWithThePictureAndHasNoGapAtTheJoins) {
  make_outing(folder_, {.to = 6s, .segment_length = 500ms});
  const auto timeline = read_timeline(folder_);
  Voices voices(timeline, 1500ms);
  for (auto at = 1500ms; at < 5900ms; at += 10ms) {
    Block block;
    voices.read(block);
    if (at % 1s < 20ms || at % 1s >= 980ms) continue;
    ASSERT_NEAR(rms(block), at / 1s % 2 == 1 ? 0.34 : 0, 0.04) << at.count();
  }
}

TEST_F(Review, TheLiveCopyFillsOnlyWhatTheCarsLacks) {
  make_outing(folder_, {.from = 0s, .to = 2s});
  make_outing(folder_, {.from = 4500ms, .to = 6s});
  make_outing(folder_, {.from = 1s,
                        .to = 8s,
                        .segment_length = 60s,
                        .origin = Origin::kLive,
                        .size_at = [](Duration) { return Size{32, 32}; }});
  const auto timeline = read_timeline(folder_);
  Footage footage(timeline);
  auto frame = footage.at(0s);
  for (int number = 0; number < 240; ++number, frame = footage.next()) {
    ASSERT_TRUE(is_frame(frame, number));
    const bool on_car = number < 60 || (number >= 135 && number < 180);
    EXPECT_EQ(frame.value().origin, on_car ? Origin::kCar : Origin::kLive) << number;
  }
}

TEST_F(Review, DamageCostsOnlyWhatItTouchesAndIsNoted) {
  make_outing(folder_, {.to = 10s, .segment_length = 1900ms});
  scratch_.put(folder_ / "manifest.json", "{\"form");
  fs::remove(folder_ / "cam1-0002.mkv");
  scratch_.put(folder_ / "cam1-0003.mkv", "junk");
  fs::resize_file(folder_ / "cam1-0004.mkv", fs::file_size(folder_ / "cam1-0004.mkv") / 2);
  const auto timeline = read_timeline(folder_);
  for (const auto* note : {"manifest.json is missing or damaged", "before cam1-0003.mkv is missing",
                           "cam1-0003.mkv cannot be read", "cam1-0004.mkv is cut off",
                           "nothing is recorded from 0:0"}) {
    EXPECT_THAT(timeline.notes, Contains(HasSubstr(note)));
  }
  Footage footage(timeline);
  for (const int number : {10, 190, 290})
    EXPECT_TRUE(is_frame(footage.at(frame_time(number) + 20ms), number));
}

TEST_F(Review, ANewerFormatIsRefusedByName) {
  scratch_.put(folder_ / "manifest.json", R"({"format":2})");
  EXPECT_THAT([&] { (void)read_timeline(folder_); }, throws_with("outing format 2"));
}

TEST_F(Review, WhatBothEndsNotedShowsOnce) {
  using enum Event::Kind;
  scratch_.put(folder_ / "events.jsonl", to_line({kMark, 1s}) + to_line({kLinkDown, 2s}));
  scratch_.put(folder_ / "live-events.jsonl",
               to_line({kMark, 1s}) + to_line({kLinkDown, 2050ms}) + to_line({kLinkUp, 5050ms}));
  std::vector<std::string> notes;
  EXPECT_THAT(read_outing_events(folder_, 60s, notes),
              ElementsAre(Event{kMark, 1s}, Event{kLinkDown, 2s, 3s}));
}

TEST_F(Review, OutingsAreFoundFromTheTopOfAStick) {
  make_outing(scratch_.path() / "pitlink/000001", {.to = 1s});
  make_outing(scratch_.path() / "pitlink/000002", {.to = 1s});
  scratch_.put("website/manifest.json", "{}");
  const auto outings = find_outings(scratch_.path());
  ASSERT_EQ(outings.size(), 2U);
  EXPECT_EQ(outings[0].number, 2);
}

TEST_F(Review, ThePlayerStepsPlaysWithSoundAndStopsAtTheEnd) {
  make_outing(folder_, {.to = 2s});
  Guarded<std::optional<Footage::Frame>> shown;
  Player player(read_timeline(folder_), {1010ms},
                [&](const Footage::Frame& frame) { shown.set(frame); });
  const auto comes_true = [](const auto& condition) {
    for (const auto deadline = now() + 20s; !condition() && now() < deadline;)
      std::this_thread::sleep_for(2ms);
    return condition();
  };
  player.step(-2);
  EXPECT_TRUE(comes_true([&] { return is_frame(shown.get(), 28); }));
  bool heard = false;
  EXPECT_TRUE(comes_true([&] {
    player.play(true);
    Block block{};
    player.mix_into(block);
    return heard = heard || rms(block) > 0.3;
  }));
  player.set_speed(4);
  EXPECT_TRUE(comes_true([&] { return !player.state().playing && is_frame(shown.get(), 59); }));
}

TEST(ClockText, IsReadAsItIsWritten) {
  EXPECT_EQ(clock_text(3725033ms, true), "1:02:05.033");
  EXPECT_EQ(parse_clock_text("1:02:05.033"), 3725033ms);
  EXPECT_EQ(parse_clock_text("90"), 90s);
  for (const auto* wrong : {"", "1:", "1:75", "-3", "1e3", "nan", "1:2:3:4"})
    EXPECT_THAT([&] { (void)parse_clock_text(wrong); }, throws_with("M:SS")) << wrong;
}

}  // namespace
}  // namespace pitlink::pit
