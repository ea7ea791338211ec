#include "pit/outings/formats/short_names.h"
#include "pit/share/feeds/feed_backlog.h"
#include "pit/share/feeds/feed_text.h"
#include "support/scratch.h"

namespace pitlink::pit {
namespace {

Bytes packed_frame(Duration at) {
  ReadingPacker packer;
  packer.add({at, "can0", {.id = 1, .size = 8}});
  return packer.take();
}

TEST(FeedBacklog, WhatItDropsIsNamedBeforeWhatItKeeps) {
  FeedBacklog backlog(200);
  for (int second = 1; second <= 5; ++second) backlog.add(packed_frame(second * 1s));
  EXPECT_FALSE(backlog.take());
  backlog.describe({.id = 7});
  EXPECT_EQ(backlog.behind(std::nullopt), 4s);
  EXPECT_EQ(backlog.take().value().dropped_to.value().frame, 3s);
  EXPECT_EQ(backlog.take().value().packed, packed_frame(4s));
  EXPECT_EQ(backlog.behind(std::pair(7U, 4s)), 1s);
}

TEST(FeedBacklog, ACarThatRestartsLosesNothingOfTheOutingBefore) {
  FeedBacklog backlog(1000);
  for (const std::uint64_t id : {7, 8}) {
    backlog.start_session();
    backlog.describe({.id = id});
    backlog.describe({.id = id, .started = WallTime(id * 1h), .folder = "late"});
    backlog.add(packed_frame(1s));
  }
  const auto first = backlog.take().value().outing;
  EXPECT_EQ(std::tuple(first.id, first.started, first.folder),
            std::tuple(7U, WallTime(7h), "late"));
  EXPECT_FALSE(backlog.take(7));
  EXPECT_EQ(backlog.take().value().outing.id, 8U);
  EXPECT_TRUE(backlog.empty());
}

TEST(FeedText, NoNameEndsItsLineOrItsLevel) {
  const Signal signal{.name = "#a\\.b\"\n\\"};
  FeedBatcher batcher(nullptr, "x\n\\", WallTime(1s));
  batcher.add(5us, signal, 2);
  EXPECT_EQ(influx_lines(batcher.batch()), "x#a_,car=x__ b___=2 1000005000\n");
  EXPECT_EQ(topic_level("a/+#%\n\xFF\xC2\x85\xC3\xBC"), "a%2F%2B%23%25%0A%FF%C2%85\xC3\xBC");
}

TEST(DistinctNames, ShortenedNamesKeepWhatDiffersOrGetANumber) {
  DistinctNames names(12);
  EXPECT_EQ(names.take("Inverter.Speed"), "Invert.Speed");
  EXPECT_EQ(names.take("Inverter2.speed"), "Inve.speed_2");
  EXPECT_EQ(names.take("M.WheelSpeedSensorFL"), "WheelSnsorFL");
}

std::vector<std::pair<Duration, double>> speeds_heard(
    const std::vector<std::pair<Duration, std::string>>& sentences) {
  GpsEpochs epochs;
  std::vector<std::pair<Duration, double>> speeds;
  for (const auto& [at, fields] : sentences) {
    epochs.add({.at = at, .sentence = make_sentence(fields)},
               [&](Duration its_time, const Signal& signal, Value value) {
                 if (signal.name == "GPS.Speed") speeds.emplace_back(its_time, value);
               });
  }
  return speeds;
}

TEST(GpsEpochs, ALiveVtgBelongsToTheBurstThatItComesIn) {
  const auto fix = [](int second) {
    return "GNGGA,10000" + std::to_string(second) + ",4800,N,01100,E,1";
  };
  const auto course = [](int kmh) { return "GNVTG,0,T,,M,,N," + std::to_string(kmh) + ",K,A"; };
  EXPECT_THAT(
      speeds_heard({{0ms, course(1)}, {7ms, fix(0)}, {1000ms, course(2)}, {1007ms, fix(1)}}),
      testing::ElementsAre(std::pair(7ms, 1), std::pair(1007ms, 2)));
  EXPECT_THAT(speeds_heard({{3ms, course(9)},
                            {1000ms, fix(0)},
                            {1003ms, course(1)},
                            {2000ms, fix(1)},
                            {2003ms, course(2)}}),
              testing::ElementsAre(std::pair(1000ms, 1), std::pair(2000ms, 2)));
}

TEST(GpsEpochs, AReceiversClockThatJumpsMovesNoLap) {
  GpsEpochs epochs;
  Duration at{};
  for (const std::string clock :
       {"100000", "100001", "150002", "100003", "090004", "090005", "090006"}) {
    const auto fix =
        epochs.add({.at = at, .sentence = make_sentence("GNGGA," + clock + ",4800,N,01100,E,1")},
                   [](Duration, const Signal&, Value) {});
    EXPECT_EQ(fix.value().gps_time, 10h + at) << clock;
    at += 1s;
  }
}

}  // namespace
}  // namespace pitlink::pit
