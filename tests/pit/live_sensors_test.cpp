// The pit's end of the sensors, in virtual time.
#include "pit/live/sensors/live_sensors.h"
#include "proto/fields.h"
#include "support/made_bus.h"

namespace pitlink::pit {
namespace {

struct FakeOutlet : SensorOutlet {
  [[nodiscard]] std::optional<Duration> outing_time(Time at) const override {
    return at.time_since_epoch();
  }
  [[nodiscard]] Duration latest_stamp() const override { return 1h; }
  [[nodiscard]] std::optional<std::int64_t> reading_syncs() const override { return syncs; }
  [[nodiscard]] std::optional<Telemetry> read_earlier() const override { return std::nullopt; }
  [[nodiscard]] bool records() const override { return has_disk; }
  [[nodiscard]] bool read_recorded(
      Duration /*from*/, const std::function<bool(const Reading&)>& /*take*/) const override {
    return has_disk;
  }
  void use(const std::shared_ptr<const Catalogue>& /*catalogue*/) override {}
  void start_session() override {}
  void follow_outing() override {}
  bool add_readings(ByteView /*packed*/) override { return has_room; }
  void add_event(const Event& event) override { events.push_back(event); }
  void note_gap() override { ++gaps; }

  std::int64_t syncs = 0;
  bool has_room = true;
  bool has_disk = true;
  int gaps = 0;
  std::vector<Event> events;
};

class LiveSensorsTest : public testing::Test {
 protected:
  LiveSensorsTest() {
    sensors_.configure(MadeBus({}, {{.channel = "A.X", .high = 100}}).telemetry.setup(), {});
  }

  /// A chunk of the car's log with one frame, which arrives as it is made.
  void send(std::uint64_t number, Duration at, std::uint8_t x) {
    ReadingPacker packer;
    packer.add({at, "can0", {.id = MadeBus::kA, .size = 2, .data = {x}}});
    Bytes chunk;
    FieldWriter(chunk).put(number).put(std::uint32_t{0}).put(packer.take());
    sensors_.receive(Id::kSensorLog, chunk, Time(at));
    catch_up(at);
  }

  void catch_up(Duration at) {
    while (sensors_.log_next(Time(at))) continue;
    sensors_.tend(Time(at));
  }

  [[nodiscard]] auto receipts() const {
    return std::ranges::count(channel_.sent, Id::kSensorReceipt, &std::pair<Id, Bytes>::first);
  }

  FakeChannel channel_;
  FakeOutlet outlet_;
  LiveSensors sensors_{channel_, outlet_};
};

TEST_F(LiveSensorsTest, ALimitThatCannotSeeSaysSo) {
  sensors_.configure(MadeBus({}, {{.channel = "A.X", .high = 100},
                                  {.channel = "B.Z", .low = 1},
                                  {.channel = "Old.Name", .low = 1}})
                         .telemetry.setup(),
                     {});
  for (int tick = 0; tick < 70; ++tick) send(tick, tick * 100ms, 7);
  using testing::Pair;
  EXPECT_THAT(sensors_.state().blind,
              testing::ElementsAre(Pair("B.Z", "it has no value"),
                                   Pair("Old.Name", "no DBC file has that channel")));
  catch_up(9s);
  EXPECT_EQ(sensors_.state().blind.at("A.X"), "it has gone quiet at 7 V");
}

TEST_F(LiveSensorsTest, AWarningIsQuietAndAnAlarmOutlastsTheLink) {
  sensors_.configure(
      MadeBus({}, {{.channel = "A.X", .high = 100, .warn_high = 80}}).telemetry.setup(), {});
  send(0, 1s, 90);
  EXPECT_EQ(sensors_.state().warnings.at("A.X"), "90 V");
  EXPECT_FALSE(sensors_.state().sounding);
  send(1, 1100ms, 120);
  EXPECT_THAT(sensors_.state().warnings, testing::IsEmpty());
  channel_.link.up = false;
  catch_up(60s);
  EXPECT_EQ(sensors_.state().alarms.at("A.X"), "was 120 V when the link went");
  sensors_.hush();
  catch_up(61s);
  EXPECT_THAT(sensors_.state().alarms, testing::IsEmpty());
}

TEST_F(LiveSensorsTest, AnIntegralThatCannotBeCountedAgainSaysWhatItLacks) {
  outlet_.has_disk = false;
  send(0, 10s, 1);
  sensors_.configure(MadeBus({"I=integral(A.X)"}).telemetry.setup(), Time(10s));
  send(1, 10'100ms, 1);
  EXPECT_EQ(sensors_.figures(Time(10'100ms)).shortfalls.at("I"), "lacks 10.1 s");
}

TEST_F(LiveSensorsTest, ConfirmOnlyWhatIsOnTheDisk) {
  outlet_.has_room = false;
  send(0, 1s, 1);
  outlet_.syncs = 5;
  catch_up(2s);
  EXPECT_EQ(sensors_.state().frames, 0);
  outlet_.has_room = true;
  catch_up(3s);
  EXPECT_EQ(sensors_.state().frames, 1);
  outlet_.syncs = 6;
  catch_up(4s);
  EXPECT_EQ(receipts(), 0);
  outlet_.syncs = 7;
  catch_up(5s);
  EXPECT_EQ(receipts(), 1);
  EXPECT_TRUE(sensors_.idle());
}

TEST_F(LiveSensorsTest, AnAlarmSoundsUntilHushedAndIsRecordedWhenItEnds) {
  send(0, 1s, 120);
  EXPECT_TRUE(sensors_.state().sounding);
  sensors_.hush();
  EXPECT_FALSE(sensors_.state().sounding);
  EXPECT_EQ(sensors_.state().alarms.at("A.X"), "120 V");
  send(1, 2s, 50);
  catch_up(20s);
  EXPECT_THAT(sensors_.state().alarms, testing::IsEmpty());
  ASSERT_EQ(outlet_.events.size(), 1U);
  EXPECT_EQ(std::pair(outlet_.events[0].channel, outlet_.events[0].at),
            std::pair(std::string("A.X"), Duration(1s)));
}

TEST_F(LiveSensorsTest, ValuesAgeByTheTimeThatIsHandedInAndGoWithTheSession) {
  const auto gauge_at = [&](Duration at) {
    return sensors_.dashboard({{"A.X"}}, Time(at)).gauges.at(0);
  };
  send(0, 1s, 7);
  send(5, 1100ms, 8);
  EXPECT_EQ(outlet_.gaps, 1);
  EXPECT_FALSE(gauge_at(1200ms).stale);
  EXPECT_TRUE(gauge_at(9s).stale);
  sensors_.start_session();
  EXPECT_FALSE(gauge_at(1200ms).has_value);
}

}  // namespace

}  // namespace pitlink::pit
