#include "pit/live/sensors/watched_channels.h"

#include "support/made_bus.h"

namespace pitlink::pit {
namespace {

using testing::ElementsAre;

class Watching : public testing::Test {
 protected:
  using Asker = WatchedChannels::Asker;
  static constexpr Time kStart{1h};

  /// The next frame of the log, in which A.X has this value.
  void log(std::uint8_t value) {
    const Reading reading{value * 10ms, "can0", {.id = MadeBus::kA, .size = 2, .data = {value}}};
    bus_.telemetry.add(reading, Arrival::kInOrder);
    ReadingPacker packer;
    packer.add(reading);
    watched_.keep(packer.take(), reading.at);
  }

  std::shared_ptr<RecentHistory> ask_for(const std::string& channel, Time now,
                                         Asker asker = Asker::kWatcher) {
    return watched_.ask_for({{.channel = channel}}, asker, bus_.telemetry, now);
  }

  MadeBus bus_{{}};
  WatchedChannels watched_;
};

TEST_F(Watching, ANewChannelHasWhatCameBeforeAndDuringItsDecoding) {
  log(1);
  const auto history = ask_for("A.X", kStart);
  ASSERT_TRUE(history);
  log(2);
  history->decode();
  log(3);
  EXPECT_FALSE(ask_for("B.Z", kStart + 1s)) << "one is decoded at a time";
  EXPECT_TRUE(watched_.take_up(*history, bus_.telemetry, kStart + 1s));
  log(4);
  EXPECT_THAT(bus_.values("A.X"), ElementsAre(1, 2, 3, 4));
}

TEST_F(Watching, TheHistoryOfAnEarlierSessionIsRefused) {
  log(1);
  const auto history = ask_for("A.X", kStart);
  history->decode();
  watched_ = {};
  EXPECT_FALSE(watched_.take_up(*history, bus_.telemetry, kStart));
  EXPECT_TRUE(bus_.values("A.X").empty());
  EXPECT_TRUE(ask_for("A.X", kStart));
}

TEST_F(Watching, AnEngineersChannelsComeFirstWhileTheEngineerAsks) {
  watched_.take_up(*ask_for("A.X", kStart), bus_.telemetry, kStart);
  watched_.take_up(*ask_for("B.Z", kStart + 1s), bus_.telemetry, kStart + 1s);
  ask_for("B.Z", kStart + 2s, Asker::kEngineer);
  for (const auto* channel : {"A.X", "B.Z"}) ask_for(channel, kStart + 3s);
  EXPECT_THAT(watched_.asked_since(kStart + 2s), ElementsAre("B.Z", "A.X"));
  EXPECT_THAT(watched_.asked_since(kStart + 3s), ElementsAre("A.X", "B.Z"));
}

}  // namespace
}  // namespace pitlink::pit
