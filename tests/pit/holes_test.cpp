// The order of copying, in virtual time. The car records 800 kbit/s, and the link spares less.
#include "car/store/catalogue.h"
#include "pit/outings/footage/packet_cursor.h"
#include "support/copy_world.h"
#include "support/made_outing.h"

namespace pitlink::pit {
namespace {

class Holes : public testing::Test {
 protected:
  Holes() { world_.start_car(); }

  void outage(Duration length) {
    world_.conditions.link_up = false;
    world_.run_for(length);
    world_.conditions.link_up = true;
  }
  bool filled_within(Duration longest) {
    return world_.run_until([&] { return world_.schedule().state().holes.none(); }, longest);
  }
  /// As review would show the pit's folder.
  static Duration longest_pause(const fs::path& folder) {
    const auto timeline = read_timeline(folder);
    PacketCursor cursor(timeline);
    Duration longest{};
    for (Duration last{}; const auto packet = cursor.next();) {
      if (packet->used()) longest = std::max(longest, packet->at - std::exchange(last, packet->at));
    }
    return longest;
  }
  /// Of the car's segments.
  [[nodiscard]] std::int64_t bytes_asked_for() const {
    std::int64_t bytes = 0;
    for (const auto& request : world_.requests)
      bytes += request.name.ends_with(".mkv") ? request.size - request.offset : 0;
    return bytes;
  }

  CopyWorld world_{
      1,
      {.picture_bytes = 20'000, .segment_length = 20s, .spare = {500}, .live_size = {1280, 720}}};
};

TEST_F(Holes, AreFilledFromTheOpenSegmentWhileTheRestWaits) {
  world_.run_for(25s);
  outage(3s);
  EXPECT_FALSE(world_.schedule().state().holes.none());
  ASSERT_TRUE(filled_within(10s));
  EXPECT_LE(longest_pause(world_.live_folder()), 400ms);
  EXPECT_FALSE(world_.schedule().state().whole());
  EXPECT_FALSE(fs::exists(world_.live_folder() / "cam1-0001.mkv"));
}

TEST_F(Holes, AreNeverCalledFilledWhileReviewWouldShowOne) {
  std::mt19937 dice(2);
  int times_safe = 0;
  world_.on_tick = [&] {
    world_.conditions.link_up = dice() % (world_.conditions.link_up ? 60 : 4) != 0
                                    ? world_.conditions.link_up
                                    : !world_.conditions.link_up;
    if (!world_.schedule().state().holes.none() || dice() % 4 != 0) return;
    ++times_safe;
    EXPECT_LE(longest_pause(world_.live_folder()), 400ms) << to_seconds(world_.outing_time());
  };
  world_.run_for(90s);
  EXPECT_GT(times_safe, 10);
}

TEST_F(Holes, OfTheRunComeBeforeTheWaitInTheGarageAndSurviveARestartOfThePit) {
  outage(60s);
  world_.run_for(5s);
  outage(2s);
  world_.restart_pit();
  const auto from = world_.outing_time() - 2s;
  world_.run_for(14s);
  const auto timeline = read_timeline(world_.live_folder());
  for (auto at = from; at < from + 2s; at += 500ms)
    EXPECT_EQ(timeline.spans[timeline.span_at(at)].origin, Origin::kCar);
  EXPECT_GT(world_.schedule().state().holes.missing, 40s);
}

TEST_F(Holes, ComeBeforeWhatWasSeenSmallAndThatBeforeTheRest) {
  world_.conditions.spare = {50};
  world_.run_for(24s);
  world_.conditions.live_size = {320, 180};
  world_.run_for(3s);
  world_.conditions.live_size = {1280, 720};
  world_.run_for(3s);
  outage(2s);
  world_.conditions.spare = {500};
  const auto origin_at = [&](Duration at) {
    const auto timeline = read_timeline(world_.live_folder());
    return timeline.spans[timeline.span_at(at)].origin;
  };
  ASSERT_TRUE(filled_within(10s));
  EXPECT_EQ(origin_at(26500ms), Origin::kLive);
  world_.run_for(10s);
  EXPECT_EQ(origin_at(26500ms), Origin::kCar);
  EXPECT_EQ(origin_at(10s), Origin::kLive);
}

TEST_F(Holes, DoNotCrossTheLinkAgainWithTheirSegment) {
  world_.conditions = {.picture_bytes = 20'000, .segment_length = 20s, .spare = {5000}};
  ASSERT_TRUE(
      world_.run_until([&] { return fs::exists(world_.live_folder() / "cam1-0001.mkv"); }, 30s));
  const auto cars = content_of(world_.stick() / "000001/cam1-0001.mkv");
  EXPECT_EQ(content_of(world_.live_folder() / "cam1-0001.mkv"), cars);
  EXPECT_LT(bytes_asked_for(), std::ssize(cars) * 5 / 4);
  EXPECT_THAT(fills_of(world_.live_folder(), {OutingFile::Kind::kSegment, Origin::kCar, 1}),
              testing::IsEmpty());
  EXPECT_TRUE(filled_within(1s));
}

TEST_F(Holes, ThatAPowerCutLeftAreFilledFirstAtTheNextStart) {
  world_.run_for(25s);
  outage(2s);
  world_.conditions.spare = {10};
  world_.run_for(2s);
  const auto folder = world_.live_folder();
  ASSERT_GT(longest_pause(folder), 1s);
  world_.conditions.spare = {500};
  world_.start_car();
  world_.run_for(10s);
  EXPECT_LE(longest_pause(folder), 400ms);
  EXPECT_FALSE(fs::exists(folder / "cam1-0001.mkv"));
}

TEST_F(Holes, LeaveTurnsForAnOutingThatWasAskedFor) {
  outage(3s);
  world_.start_car();
  outage(60s);
  world_.schedule().fetch(1);
  world_.run_for(45s);
  EXPECT_TRUE(fs::exists(world_.pit_root() / "Test/000001/cam1-0001.mkv"));
  EXPECT_GT(world_.schedule().state().holes.missing, 10s);
  EXPECT_LT(world_.schedule().state().holes.missing, 45s);
}

TEST_F(Holes, ThatTheCarHasTooAreToldApart) {
  world_.run_for(5s);
  world_.conditions.stick_bytes = 1000;
  outage(3s);
  world_.conditions.stick_bytes = 1'000'000'000;
  ASSERT_TRUE(filled_within(10s));
  EXPECT_NEAR(to_seconds(world_.schedule().state().holes.unrecorded), 3, 0.6);
}

TEST_F(Holes, InTheReadingsAreFilledFromTheOpenLog) {
  world_.run_for(5s);
  world_.schedule().note_missed_readings();
  const auto missed = content_of(world_.stick() / "000001/gps-0001.nmea");
  world_.run_for(300ms);
  ASSERT_TRUE(filled_within(2s));
  EXPECT_GE(fs::file_size(world_.live_folder() / "gps-0001.nmea"), missed.size());
  world_.run_for(60s);
  EXPECT_EQ(content_of(world_.live_folder() / "gps-0001.nmea"),
            content_of(world_.stick() / "000001/gps-0001.nmea"));
}

TEST(Fills, LeaveNoHoleInTheVoiceWhenTheCarsEncoderRanLate) {
  const Scratch scratch;
  const auto stick = scratch.path() / "car";
  make_outing(stick, {.to = 8s, .segment_length = 60s, .encoder_delay = 800ms});
  for (Duration from = 3s; from < 4s; from += 200ms) {
    const auto folder = scratch.path() / std::to_string(whole_ms(from));
    make_outing(folder, {.to = from, .segment_length = 60s, .origin = Origin::kLive});
    const auto [part, head] = car::locate(stick, 1, from, 6s).value();
    File fill(Fill{folder, OutingFile::parse(part.name).value(), part.from, part.offset}.path(),
              O_WRONLY | O_CREAT);
    fill.write(head);
    fill.write(File(stick / part.name, O_RDONLY)
                   .read_at(part.offset, static_cast<std::size_t>(part.end - part.offset)));

    const auto timeline = read_timeline(folder);
    PacketCursor cursor(timeline);
    std::map<Track, Duration> last;
    while (const auto packet = cursor.next()) {
      if (!packet->used()) continue;
      EXPECT_LE(packet->at - last[packet->track], 250ms) << whole_ms(from);
      last[packet->track] = packet->at;
    }
    EXPECT_GT(last[Track::kDriver], 5s);
  }
}

}  // namespace
}  // namespace pitlink::pit
