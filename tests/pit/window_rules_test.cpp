// The rules that the window follows, without the window.
#include "pit/desktop/key_places.h"
#include "pit/live/net/last_session.h"
#include "pit/outings/footage/outing_events.h"
#include "pit/words/notices.h"
#include "support/scratch.h"

namespace pitlink::pit {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

PitState healthy_car(const std::string& name) {
  const Health ok{Health::State::kOk};
  return {.at = Time{1h},
          .line = {.phase = LineState::Phase::kUp, .car_name = name},
          .car = Status{.camera = ok, .microphone = ok, .speaker = ok, .recording = ok}};
}

std::vector<std::string> texts_of(const std::vector<Verdict>& notices) {
  std::vector<std::string> texts(notices.size());
  std::ranges::transform(notices, texts.begin(), &Verdict::text);
  return texts;
}

TEST(Notices, AFailedRecordingShowsAlsoThroughAnOutage) {
  auto car = healthy_car("One");
  EXPECT_THAT(notices_for({.chosen = &car}).faults, IsEmpty());
  car.car->recording = {Health::State::kFailed, "the stick is full (empty it)"};
  for (const auto phase : {LineState::Phase::kUp, LineState::Phase::kLost}) {
    car.line.phase = phase;
    EXPECT_THAT(texts_of(notices_for({.chosen = &car, .health_on_show = true}).faults),
                ElementsAre("The car is not recording: the stick is full"));
  }
}

TEST(Notices, CautionsShowWhereThePanelDoesNotAndFaultsGoFirst) {
  auto car = healthy_car("One");
  car.car->recording = {};
  car.car->speaker = {Health::State::kFailed, "unplugged"};
  EXPECT_THAT(texts_of(notices_for({.chosen = &car}).faults),
              ElementsAre("Earpiece in the car: unplugged", "The car is not recording"));
  EXPECT_THAT(texts_of(notices_for({.chosen = &car, .health_on_show = true}).faults),
              ElementsAre("Earpiece in the car: unplugged"));
}

TEST(Notices, TheOtherCarsAlarmGoesBeforeAMissedOneAndManyAreCounted) {
  auto one = healthy_car("One");
  auto two = healthy_car("Two");
  one.sensors.past_alarms = {{"Oil", "0 bar", 65s, 1s, true}, {"Fuel", "1 l", 70s, 1s, false}};
  two.sensors.alarms = {{"Water", "120 C"}};
  EXPECT_THAT(texts_of(notices_for({&one, &two}).alarms),
              ElementsAre("Two: Water  120 C", "Earlier, at 1:05: Oil was 0 bar", "Q hushes"));
  EXPECT_EQ(notices_for({.chosen = &two, .past_on_show = true}).alarms.at(0).text,
            "NOW: Water  120 C");
  for (int cell = 0; cell < 150; ++cell) one.sensors.alarms[std::to_string(cell)] = "2 V";
  EXPECT_EQ(notices_for({&one, &two}).alarms.at(3).text, "and 149 more");
  one.sensors.worst_first = {"77"};
  const auto many = notices_for({&one, &two}).alarms;
  EXPECT_EQ(many.front().text, "77  2 V");
  EXPECT_EQ(many.back().text, "151 alarms. Q hushes");
}

TEST(Notices, AnAlarmGoesByTheLabelOfItsChannel) {
  auto car = healthy_car("One");
  car.sensors.labels = {{"ECU.AIN3", "Oil"}};
  car.sensors.alarms = {{"ECU.AIN3", "1 bar"}};
  car.sensors.past_alarms = {{"ECU.AIN3", "0 bar", 65s, 1s, true}};
  EXPECT_THAT(texts_of(notices_for({.chosen = &car}).alarms),
              ElementsAre("Oil  1 bar", "Earlier, at 1:05: Oil was 0 bar", "Q hushes"));
}

TEST(Notices, HolesAskForTheCarToBeLeftOn) {
  auto car = healthy_car("One");
  car.copy.holes = {.phase = HoleState::Phase::kFilling, .missing = 4s};
  EXPECT_THAT(texts_of(notices_for({.chosen = &car, .health_on_show = true}).faults),
              ElementsAre("4.0 s to fill: leave the car on"));
}

TEST(UnfinishedCopy, CountsWhileTheCarMayStillGiveIt) {
  auto car = healthy_car("One");
  EXPECT_EQ(unfinished_copy(car), "");
  car.copy.holes.missing = 4s;
  EXPECT_THAT(unfinished_copy(car), testing::HasSubstr("4.0 s"));
  car.copy.outings = {{.listed = {.bytes = 5'000'000}, .wanted = true}};
  EXPECT_THAT(unfinished_copy(car), testing::HasSubstr("5.0 MB"));
  car.line = {.phase = LineState::Phase::kLost, .since = car.at - 10s};
  EXPECT_NE(unfinished_copy(car), "");
  car.at += 1h;
  EXPECT_EQ(unfinished_copy(car), "");
}

TEST(KeyPlaces, OnlyALayoutWithoutLatinLettersGoesByPlace) {
  EXPECT_EQ(latin_letter_for(U'Ь', 58), 'M');
  EXPECT_EQ(latin_letter_for(U'Ρ', 27), 'R');
  EXPECT_EQ(latin_letter_for(U';', 24), 'Q');
  EXPECT_FALSE(latin_letter_for(U'Ж', 47));
  // French, Dvorak and Turkish.
  EXPECT_FALSE(latin_letter_for(U'A', 24));
  EXPECT_FALSE(latin_letter_for(U',', 58));
  EXPECT_FALSE(latin_letter_for(U'.', 26));
  EXPECT_FALSE(latin_letter_for(U'Ğ', 26));
}

TEST(LastSession, NamesOnlyAPitThatHasEnded) {
  const Scratch scratch;
  const Address car{"car"};
  std::optional<LastSession> first(std::in_place, scratch.path(), car);
  first->note(0xA1);
  EXPECT_EQ(LastSession(scratch.path(), car).ended(), 0U);
  first.reset();
  EXPECT_EQ(LastSession(scratch.path(), Address{"other"}).ended(), 0U);
  // One that is restarted before it has reached the car passes the name on.
  for (int restart = 0; restart < 2; ++restart)
    EXPECT_EQ(LastSession(scratch.path(), car).ended(), 0xA1U);
  EXPECT_FALSE(LastSession(scratch.put("file", "") / "below", car).ended());
}

TEST(OutingEvents, ALatePitIsNoOutageAndAlarmsOfTwoChannelsAreTwo) {
  using enum Event::Kind;
  const Scratch scratch;
  const auto lines = [](const std::vector<Event>& events) {
    std::string text;
    for (const auto& event : events) text += to_line(event);
    return text;
  };
  const Event oil{kAlarm, 30s, 1s, "Oil", "0 bar"};
  const Event water{kAlarm, 30010ms, 0s, "Water", "120 C"};
  scratch.put(
      "events.jsonl",
      lines({{kLinkDown, 1200ms}, {kLinkUp, 5100ms}, {kLinkDown, 10200ms}, {kLinkUp, 15s}}));
  scratch.put("live-events.jsonl", lines({{kPitLate, 1s, 4s}, {kPitLate, 10s, 1s}, oil, water}));
  std::vector<std::string> notes;
  auto events = read_outing_events(scratch.path(), 60s, notes);
  std::erase_if(events, [](const Event& event) { return event.kind == kPitLate; });
  EXPECT_THAT(events, ElementsAre(Event{kLinkDown, 10200ms, 4800ms}, oil, water));
}

}  // namespace
}  // namespace pitlink::pit
