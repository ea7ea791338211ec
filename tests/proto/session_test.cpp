#include "proto/session.h"

#include <gmock/gmock.h>

#include "proto/controlling_pit.h"

namespace pitlink {
namespace {

using testing::ElementsAre;

class TwoEnds : public testing::Test {
 protected:
  TwoEnds() { connect(); }

  void connect() {
    car_.connect({.session = car_id_, .name = "car"}, now_);
    pit_.connect({.session = 2, .name = "pit"}, now_);
    settle();
  }
  Bytes output_of(Session& end) const {
    Bytes bytes;
    end.transmit(bytes, now_);
    return bytes;
  }
  void settle() {
    for (int turn = 0; turn < 4; ++turn) {
      now_ += 1ms;
      EXPECT_EQ(pit_.receive(output_of(car_), now_, at_pit_), Fault::kNone);
      EXPECT_EQ(car_.receive(output_of(pit_), now_, at_car_), Fault::kNone);
    }
  }
  void send(Id id, std::string_view text) { EXPECT_TRUE(car_.send(id, as_bytes(text), now_)); }
  std::vector<std::string> messages() {
    std::vector<std::string> texts;
    for (const auto& event : std::exchange(at_pit_, {})) {
      if (const auto* message = std::get_if<Message>(&event))
        texts.emplace_back(as_text(message->data));
    }
    return texts;
  }
  static std::vector<std::pair<int, Id>> data_packets(ByteView bytes) {
    PacketReader reader;
    reader.feed(bytes);
    std::vector<std::pair<int, Id>> heads;
    while (const auto packet = reader.next()) {
      if (!is_link_packet(packet->id)) heads.emplace_back(packet->number, packet->id);
    }
    return heads;
  }

  Time now_{1h};
  SessionId car_id_ = 1;
  Session car_;
  Session pit_;
  std::vector<SessionEvent> at_pit_;
  std::vector<SessionEvent> at_car_;
};

TEST_F(TwoEnds, PacketsAreNumberedFromZeroInTheOrderOfTheirPriority) {
  send(Id::kCopyReply, "copy");
  send(Id::kVideo, std::string(300, 'v'));
  send(Id::kVoice, "voice");
  send(Id::kStatus, "status");
  EXPECT_THAT(
      data_packets(output_of(car_)),
      ElementsAre(std::pair(0, Id::kStatus), std::pair(1, Id::kVoice), std::pair(2, Id::kVideo),
                  std::pair(3, Id::kVideo), std::pair(4, Id::kCopyReply)));
}

TEST_F(TwoEnds, VoicePassesAKeyFrameThatIsHalfSent) {
  send(Id::kVideo, std::string(200'000, 'v'));
  EXPECT_LT(output_of(car_).size(), 10'000U);
  EXPECT_FALSE(car_.state(now_).takes_picture);
  send(Id::kVoice, "voice");
  EXPECT_THAT(data_packets(output_of(car_)), ElementsAre(testing::Pair(testing::_, Id::kVoice)));
}

TEST_F(TwoEnds, StaleVoiceIsDroppedWithoutLeavingAHole) {
  send(Id::kVoice, "old");
  now_ += 300ms;
  ASSERT_EQ(car_.receive(output_of(pit_), now_, at_car_), Fault::kNone);
  (void)output_of(car_);
  settle();
  now_ += 20ms;
  settle();
  send(Id::kVoice, "new");
  EXPECT_THAT(data_packets(output_of(car_)), ElementsAre(std::pair(0, Id::kVoice)));
}

TEST_F(TwoEnds, ResumingResendsTheHighPriorityAndGivesUpTheRest) {
  send(Id::kStatus, "one");
  send(Id::kVideo, std::string(600, 'v'));
  ASSERT_EQ(pit_.receive(ByteView(output_of(car_)).first(300), now_, at_pit_), Fault::kNone);
  send(Id::kStatus, "two");
  (void)output_of(car_);
  connect();
  send(Id::kVideo, "fresh");
  settle();
  EXPECT_THAT(messages(), ElementsAre("one", "two", "fresh"));
}

TEST_F(TwoEnds, AHoleInTheNumbersAsksForRetransmission) {
  send(Id::kStatus, "lost");
  (void)output_of(car_);
  send(Id::kStatus, "early");
  settle();
  EXPECT_THAT(messages(), ElementsAre("lost", "early"));
}

TEST_F(TwoEnds, ARestartIsToldFromAnOutage) {
  send(Id::kStatus, "before");
  settle();
  connect();
  EXPECT_TRUE(std::get<Greeted>(at_pit_.back()).resumed);
  car_ = Session();
  car_id_ = 9;
  connect();
  EXPECT_FALSE(std::get<Greeted>(at_pit_.back()).resumed);
  send(Id::kStatus, "after");
  settle();
  EXPECT_THAT(messages(), ElementsAre("before", "after"));
}

TEST_F(TwoEnds, UnknownIdsAreAcknowledgedAndPassedOn) {
  Bytes bytes;
  append_packet(bytes, {0, Id{9}, as_bytes("a link packet of the future")});
  EXPECT_EQ(pit_.receive(bytes, now_, at_pit_), Fault::kNone);
  send(Id{12345}, "new");
  send(Id::kStatus, "old");
  settle();
  EXPECT_THAT(messages(), testing::UnorderedElementsAre("new", "old"));
}

TEST_F(TwoEnds, AMessageWithoutEndIsRefusedAtItsLimit) {
  Bytes bytes;
  for (PacketNumber number = 0; number < 5000; ++number)
    append_packet(bytes, {number, Id::kStatus, Bytes(255)});
  EXPECT_EQ(pit_.receive(bytes, now_, at_pit_), Fault::kOutOfStep);
}

TEST_F(TwoEnds, TheQueueOfAnAbsentPeerIsBounded) {
  car_.disconnect();
  int taken = 0;
  while (taken < 100 && car_.send(Id::kStatus, Bytes(1 << 19), now_)) ++taken;
  EXPECT_EQ(taken, 16);
  EXPECT_FALSE(car_.send(Id::kVideo, Bytes(1), now_));
}

TEST_F(TwoEnds, SilenceEitherWayIsAStall) {
  EXPECT_FALSE(pit_.stalled(now_ + 100ms));
  EXPECT_TRUE(pit_.stalled(now_ + 200ms));
  for (int beat = 0; beat < 10; ++beat) {
    now_ += 20ms;
    ASSERT_EQ(pit_.receive(output_of(car_), now_, at_pit_), Fault::kNone);
  }
  EXPECT_TRUE(pit_.stalled(now_)) << "the car has not heard the pit for 200 ms";
}

TEST(Greeting, AnotherProtocolVersionIsRefusedByName) {
  Session pit;
  pit.connect({.session = 1}, {});
  Bytes bytes;
  append_link_message(bytes, 0, Id::kGreeting, as_bytes(R"({"protocol":3,"future":[1]})"));
  std::vector<SessionEvent> events;
  EXPECT_EQ(pit.receive(bytes, {}, events), Fault::kRefused);
  EXPECT_EQ(std::get<Greeted>(events.at(0)).peer.protocol, 3);
}

TEST(Greeting, AStrangerIsKnownEarly) {
  for (const std::string_view junk : {"GET / HTTP/1.1", "\x16\x03\x01"}) {
    GreetingReader reader;
    EXPECT_FALSE(reader.feed(as_bytes(junk)));
    EXPECT_TRUE(reader.failed());
  }
}

TEST(ControllingPit, IsKeptThroughAnOutageButNotFromATakeOver) {
  using enum ControllingPit::Admission;
  ControllingPit control;
  const Time start{1h};
  EXPECT_EQ(control.admit({.session = 1, .name = "a", .dial = 1}, {}, start), kNewSession);
  EXPECT_EQ(control.admit({.session = 2, .name = "b"}, start, start + 60s), kBusy);
  EXPECT_EQ(control.admit({.session = 1, .name = "a", .dial = 3}, start, start + 61s), kResume);
  EXPECT_EQ(control.admit({.session = 1, .name = "a", .dial = 2}, start, start + 61s), kLate);
  EXPECT_EQ(control.admit({.session = 2, .name = "b", .take_over = true}, start, start + 61s),
            kNewSession);
  EXPECT_EQ(control.holder_name(), "b");
}

TEST(ControllingPit, GoesSoonToARestartedPitOrAfterACrash) {
  using enum ControllingPit::Admission;
  ControllingPit control;
  const Time start{1h};
  EXPECT_EQ(control.admit({.session = 1, .name = "a"}, {}, start), kNewSession);
  EXPECT_EQ(control.admit({.session = 2, .name = "a", .replaces = 1}, start, start + 20ms), kBusy);
  EXPECT_EQ(control.admit({.session = 2, .name = "a", .replaces = 1}, start, start + 2s),
            kNewSession);
  control.connection_closed(start + 3s);
  EXPECT_EQ(control.admit({.session = 3, .name = "b"}, start + 3s, start + 4s), kNewSession);
}

TEST(ControllingPit, GoesToTheHoldersSuccessorAndNotToItsNamesake) {
  using enum ControllingPit::Admission;
  ControllingPit control;
  const Time start{1h};
  EXPECT_EQ(control.admit({.session = 1, .name = "a", .replaces = 0}, {}, start), kNewSession);
  EXPECT_EQ(control.admit({.session = 2, .name = "a", .replaces = 0}, start, start + 80s), kBusy);
  EXPECT_EQ(control.admit({.session = 3, .name = "a", .replaces = 9}, start, start + 80s), kBusy);
  EXPECT_EQ(control.admit({.session = 4, .name = "b", .replaces = 1}, start, start + 80s),
            kNewSession);
}

TEST(ControllingPit, AfterTheCarsRestartAWaitingPitLetsTheHolderComeBackFirst) {
  using enum ControllingPit::Admission;
  const Time start{1h};
  const Greeting waiting{.session = 2, .name = "b", .replaces = 0, .waiting = true};
  for (const bool holder_returns : {true, false}) {
    ControllingPit control;
    EXPECT_EQ(control.admit(waiting, {}, start), kBusy);
    if (holder_returns) {
      EXPECT_EQ(control.admit({.session = 1, .name = "a"}, {}, start + 1s), kNewSession);
    }
    EXPECT_EQ(control.admit(waiting, start + 3s, start + 3s), holder_returns ? kBusy : kNewSession);
  }
}

}  // namespace
}  // namespace pitlink
