#include "common/telemetry/channels/alarms.h"

#include <gmock/gmock.h>

namespace pitlink::pit {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using testing::Pair;

/// Its limit is 2 bar.
class LowOil : public testing::Test {
 protected:
  void add(Duration at, double bar, Arrival arrival, std::optional<Duration> now) {
    alarms_.add({.signal = oil_, .at = at, .value = bar, .excess = 2 - bar}, arrival, now);
  }

  Signal oil_{.name = "Oil", .unit = "bar", .bits = 8};
  Alarms alarms_;
};

TEST_F(LowOil, LongAgoIsHistoryAndNoAlarm) {
  add(1s, 1, Arrival::kInOrder, 60s);
  add(2s, 0, Arrival::kInOrder, 60s);
  add(3s, 1, Arrival::kInOrder, 60s);
  add(20s, 1, Arrival::kInOrder, 60s);
  add(30s, 1, Arrival::kAhead, 60s);
  EXPECT_THAT(alarms_.advance(60s, 59s), ElementsAre(PastAlarm{"Oil", "0 bar", 1s, 2s, true},
                                                     PastAlarm{"Oil", "1 bar", 20s, 0s, true}));
  EXPECT_THAT(alarms_.present(), IsEmpty());
  EXPECT_FALSE(alarms_.sounding());
  alarms_.hush();
  EXPECT_FALSE(alarms_.history().at(0).missed);
}

TEST_F(LowOil, IsNoAlarmWhileItsAgeIsUnknown) {
  add(1s, 1, Arrival::kInOrder, std::nullopt);
  EXPECT_THAT(alarms_.present(), IsEmpty());
}

TEST_F(LowOil, OneSampleIsHeldAndThenBecomesHistoryOnce) {
  add(10s, 1, Arrival::kAhead, 10100ms);
  add(10s, 1, Arrival::kInOrder, 12s);
  EXPECT_THAT(alarms_.advance(12s, 12s), IsEmpty());
  EXPECT_THAT(alarms_.present(), ElementsAre(Pair("Oil", "1 bar")));
  EXPECT_THAT(alarms_.advance(14s, 14s), ElementsAre(PastAlarm{"Oil", "1 bar", 10s, 0s, false}));
  EXPECT_THAT(alarms_.present(), IsEmpty());
  EXPECT_THAT(alarms_.advance(15s, 15s), IsEmpty());
}

TEST_F(LowOil, TheBacklogDoesNotLendItsValueToAPresentAlarm) {
  add(60s, 1, Arrival::kAhead, 60s);
  (void)alarms_.advance(60s, 0s);
  add(5s, 0, Arrival::kInOrder, 60s);
  EXPECT_THAT(alarms_.present(), ElementsAre(Pair("Oil", "1 bar")));
}

TEST_F(LowOil, StaysHushedOnlyUntilItHasEnded) {
  add(1s, 1, Arrival::kInOrder, 1s);
  alarms_.hush();
  add(2s, 1, Arrival::kInOrder, 2s);
  EXPECT_FALSE(alarms_.sounding());
  (void)alarms_.advance(6s, 6s);
  add(7s, 1, Arrival::kInOrder, 7s);
  EXPECT_TRUE(alarms_.sounding());
}

}  // namespace
}  // namespace pitlink::pit
