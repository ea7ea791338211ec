#include <gmock/gmock.h>

#include <random>

#include "proto/sensor_receiver.h"

namespace pitlink {
namespace {

Reading numbered_reading(std::int64_t number) {
  Reading reading{
      number * 125us, "can0", {.id = static_cast<std::uint32_t>(number % 50), .size = 8}};
  reading.frame.data[0] = static_cast<std::uint8_t>(number);
  return reading;
}

TEST(Readings, EveryKindSurvivesPackingAndEveryCutIsSafe) {
  std::vector<Reading> readings{
      {5us, "can0", {.id = 0x7FF, .size = 2, .data = {1, 2}}},
      {1h, "can1", {.id = 0x1FFF'FFFF, .extended = true, .remote = true, .size = 8}},
      {1h - 3us, "can0", {.id = 1, .fd = true, .fast = true, .size = 64, .data = {9}}}};
  for (int bus = 0; bus < 20; ++bus) readings.push_back({2h, "bus" + std::to_string(bus % 11)});
  ReadingPacker packer;
  for (const auto& reading : readings) packer.add(reading);
  packer.add({.at = 3h, .sentence = "$GPRMC*00"});
  const auto packed = packer.take();
  for (std::size_t size = 0; size <= packed.size(); ++size) {
    ReadingUnpacker unpacker(ByteView(packed).first(size));
    std::size_t count = 0;
    for (; const auto* reading = unpacker.next(); ++count) {
      ASSERT_TRUE(count < readings.size() ? *reading == readings[count]
                                          : reading->sentence == "$GPRMC*00");
    }
    EXPECT_EQ(count == readings.size() + 1, size == packed.size());
  }
}

TEST(Readings, TextThatWouldBreakALineOfTheLogIsRefused) {
  for (const auto& reading : {Reading{.bus = "a b"}, Reading{.sentence = "$GP\n(1.0) can0 123#"}}) {
    ReadingPacker packer;
    packer.add(reading);
    const auto packed = packer.take();
    EXPECT_EQ(ReadingUnpacker(packed).next(), nullptr);
  }
}

/// A full bus over a link that keeps high-priority messages through cuts, and loses the others.
class SensorLink : public testing::Test {
 protected:
  void run(Duration length, double kbit) {
    link_.resumptions += !std::exchange(link_.up, kbit > 0) && kbit > 0 ? 1 : 0;
    link_.capacity = {kbit};
    if (kbit == 0) spare_.clear();
    for (const auto end = at_ + length; at_ < end; at_ += 20ms) {
      for (; producing_ && made_ * 125us < at_; ++made_) sender_.add(numbered_reading(made_));
      link_.spare_queued = 0;
      for (const auto& message : spare_) link_.spare_queued += message.size();
      sender_.pump(link_, Time(1h + at_), [&](Id id, ByteView message) {
        if (id == Id::kSensorBacklog) spare_.emplace_back(message.begin(), message.end());
        if (id != Id::kSensorBacklog) take(id, message);
        urgent_bytes_ += id != Id::kSensorBacklog ? message.size() : 0;
        return true;
      });
      // Pictures leave a third.
      for (room_ += static_cast<std::int64_t>(link_.capacity.bytes_in(7ms));
           !spare_.empty() && room_ > 0; spare_.pop_front()) {
        room_ -= std::ssize(spare_.front());
        take(Id::kSensorBacklog, spare_.front());
      }
      room_ = std::min<std::int64_t>(room_, 0);
      if (link_.up && at_ % 60ms == 0us) sender_.confirm(receiver_.receipt());
    }
  }

  void take(Id id, ByteView message) {
    ReadingUnpacker ahead(id == Id::kSensorsNow ? message : receiver_.add(message));
    while (const auto* reading = ahead.next()) newest_ = std::max(newest_, reading->at);
    for (; const auto packed = receiver_.next(); receiver_.pop()) {
      ReadingUnpacker readings(*packed);
      while (const auto* reading = readings.next()) {
        newest_ = std::max(newest_, reading->at);
        disorder_ += reading->at != std::exchange(expected_, reading->at + 125us) ? 1 : 0;
      }
    }
  }

  SensorSender sender_;
  SensorReceiver receiver_;
  LinkState link_;
  std::deque<Bytes> spare_;
  std::int64_t room_ = 0;
  Duration at_{};
  std::int64_t made_ = 0;
  bool producing_ = true;
  Duration newest_{};
  Duration expected_{};
  int disorder_ = 0;
  std::size_t urgent_bytes_ = 0;
};

TEST_F(SensorLink, AfterAMinuteTheNewestValuesComeFirstAndTheLogFollowsWhole) {
  run(2s, 15'000);
  EXPECT_LT(at_ - expected_, 50ms);
  run(60s, 0);
  urgent_bytes_ = 0;
  run(20ms, 1500);
  EXPECT_LT(at_ - newest_, 50ms);
  run(1s, 1500);
  EXPECT_LT(at_ - newest_, 120ms);
  EXPECT_LT(urgent_bytes_, BitRate{1500}.bytes_in(150ms));
  run(20s, 15'000);
  EXPECT_LT(at_ - expected_, 50ms);
  EXPECT_EQ(disorder_, 0);
}

TEST_F(SensorLink, NothingJoinsAStandingQueueAndTheLogFollowsWhole) {
  run(1s, 15'000);
  link_.clogged = true;
  urgent_bytes_ = 0;
  run(2s, 15'000);
  EXPECT_EQ(urgent_bytes_, 0U);
  link_.clogged = false;
  run(3s, 15'000);
  EXPECT_LT(at_ - expected_, 50ms);
  EXPECT_EQ(disorder_, 0);
}

TEST_F(SensorLink, AnyPatternOfCutsAndFadesLosesAndRepeatsNothing) {
  std::mt19937 dice(1);
  for (int stretch = 0; stretch < 200; ++stretch)
    run(dice() % 30 * 20ms, std::array{0.0, 0.0, 300.0, 1500.0, 9000.0, 20'000.0}.at(dice() % 6));
  producing_ = false;
  run(30s, 15'000);
  EXPECT_EQ(expected_, made_ * 125us);
  EXPECT_EQ(disorder_ + receiver_.gaps(), 0);
  EXPECT_EQ(sender_.held(), 0U);
}

TEST_F(SensorLink, PastTheBoundThereIsOneGapAndThePitKnows) {
  sender_ = SensorSender(1'000'000);
  run(1s, 15'000);
  run(30s, 0);
  EXPECT_LE(sender_.held(), 1'000'000U);
  run(10s, 15'000);
  EXPECT_LT(at_ - expected_, 50ms);
  EXPECT_GE(receiver_.gaps(), 1);
  EXPECT_EQ(disorder_, receiver_.gaps());
}

}  // namespace

}  // namespace pitlink
