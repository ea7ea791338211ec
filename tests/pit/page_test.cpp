// The page's decisions and formats, without a socket.
#include <gmock/gmock.h>

#include "pit/control/speak_floor.h"
#include "pit/share/rtc/rtp.h"
#include "pit/share/rtc/stream_choice.h"
#include "pit/share/rtc/stun.h"
#include "pit/web/export_jobs.h"
#include "pit/web/request_checks.h"

namespace pitlink::pit {
namespace {

using testing::ElementsAre;

constexpr Time kNoon{12h};

MediaFrame frame_of(Encoding encoding, bool key) {
  return {.encoding = encoding, .key = key, .payloads = {{1}}};
}

TEST(SpeakFloor, IsFreeWithinHalfASecondOfALostPage) {
  SpeakFloor floor;
  const Talker first{"a/1", "Ada"};
  const Talker second{"b/1", "Bo"};
  EXPECT_TRUE(floor.claim(first, kNoon));
  EXPECT_TRUE(floor.claim(first, kNoon + 300ms));
  EXPECT_FALSE(floor.claim(second, kNoon + 600ms));
  floor.release(second);
  EXPECT_EQ(floor.holder(), first);
  EXPECT_TRUE(floor.claim(second, kNoon + 700ms));
}

TEST(SpeakFloor, KeepsACallThatWasCutOffFromTheOtherDriver) {
  SpeakFloor floor;
  EXPECT_TRUE(floor.claim({"a/1", "Ada"}, kNoon));
  floor.cut_off();
  EXPECT_FALSE(floor.claim({"a/1", "Ada"}, kNoon + 20ms));
  EXPECT_TRUE(floor.claim({"a/2", "Ada"}, kNoon + 40ms));
}

TEST(SpeakFloor, StaysWithTheWindowForAsLongAsItHolds) {
  SpeakFloor floor;
  EXPECT_TRUE(floor.claim({.name = "here"}, kNoon));
  EXPECT_FALSE(floor.claim({"a/1", "Ada"}, kNoon + 1h));
}

TEST(StreamChoice, StartsOnThePitsEncodeAndMovesOverAtTheCarsKeyFrame) {
  using enum Encoding;
  StreamChoice choice(kH264, true);
  EXPECT_FALSE(choice.takes(frame_of(kCarsH264, false)));
  EXPECT_FALSE(choice.takes(frame_of(kH264, false)));
  EXPECT_FALSE(choice.takes(frame_of(kVp8, true)));
  EXPECT_TRUE(choice.takes(frame_of(kH264, true)));
  EXPECT_FALSE(choice.takes(frame_of(kCarsH264, false)));
  EXPECT_TRUE(choice.takes(frame_of(kCarsH264, true)));
  EXPECT_FALSE(choice.uses_own_encode());
  // Another viewer's key frame does not draw this one back.
  EXPECT_FALSE(choice.takes(frame_of(kH264, true)));
  EXPECT_FALSE(choice.takes({.encoding = kCarsH264}));
  EXPECT_TRUE(choice.asks_for_key(kNoon));
}

TEST(StreamChoice, LetsAViewerWhoAlwaysComplainsAskOnlyEveryTwoSeconds) {
  StreamChoice choice(Encoding::kVp8, false);
  int asked = 0;
  for (auto at = kNoon; at < kNoon + 60s; at += 10ms) asked += choice.asks_for_key(at) ? 1 : 0;
  EXPECT_THAT(asked, testing::AllOf(testing::Ge(30), testing::Le(33)));
}

TEST(Rtp, CutsH264IntoUnitsAndFragments) {
  Bytes frame{0, 0, 0, 1, 0x67, 7, 0, 0, 0, 1, 0x65};
  frame.resize(frame.size() + 1151, 9);
  const auto payloads = h264_payloads(frame);
  ASSERT_EQ(payloads.size(), 3U);
  EXPECT_THAT(payloads[0], ElementsAre(0x67, 7));
  EXPECT_THAT(Bytes(payloads[1].begin(), payloads[1].begin() + 3), ElementsAre(0x7C, 0x85, 9));
  EXPECT_THAT(payloads[2], ElementsAre(0x7C, 0x45, 9));
}

TEST(Rtp, ReadsLostPacketsAcrossTheWrapAndALostPicture) {
  const Bytes rtcp{0x81, 205,  0,    3,   0, 0, 0, 9, 0, 0, 0, 1, 0xFF, 0xFF,
                   0x80, 0x01, 0x81, 206, 0, 2, 0, 0, 0, 9, 0, 0, 0,    1};
  EXPECT_THAT(Feedback::read(rtcp).missing, ElementsAre(65535, 0, 15));
  EXPECT_TRUE(Feedback::read(rtcp).wants_key_frame);
  EXPECT_FALSE(Feedback::read(ByteView(rtcp).first(rtcp.size() - 1)).wants_key_frame);
}

// The sample request of RFC 5769.
TEST(Stun, KnowsARequestByItsSignature) {
  constexpr std::string_view kRequest(
      "\x00\x01\x00\x58\x21\x12\xa4\x42\xb7\xe7\xa7\x01\xbc\x34\xd6\x86\xfa\x87\xdf\xae"
      "\x80\x22\x00\x10STUN test client\x00\x24\x00\x04\x6e\x00\x01\xff"
      "\x80\x29\x00\x08\x93\x2f\xf9\xb1\x51\x26\x3b\x36\x00\x06\x00\x09"
      "evtj:h6vY   \x00\x08\x00\x14\x9a\xea\xa7\x0c\xbf\xd8\xcb\x56\x78\x1e\xf2\xb5\xb2\xd3\xf2\x49"
      "\xc1\xb5\x71\xa2\x80\x28\x00\x04\xe5\x7a\x3b\xcf",
      108);
  const auto check = StunCheck::read(as_bytes(kRequest));
  ASSERT_TRUE(check);
  EXPECT_EQ(check->recipient, "evtj");
  EXPECT_TRUE(check->is_signed_with("VOkJxbRl1RmTxUk/WvJxBt"));
  EXPECT_FALSE(check->is_signed_with("another"));
  for (std::size_t size = 0; size < 100; ++size)
    EXPECT_FALSE(StunCheck::read(as_bytes(kRequest).first(size)));
}

TEST(RequestBudget, RefusesOneClientPastItsBurstUntilTimeHasPassed) {
  RequestBudget budget(10, 3);
  for (int count = 0; count < 3; ++count) budget.spend("one", kNoon);
  EXPECT_THROW(budget.spend("one", kNoon), Refusal);
  EXPECT_NO_THROW(budget.spend("other", kNoon));
  EXPECT_NO_THROW(budget.spend("one", kNoon + 101ms));
}

TEST(ExportJobs, RefusesAThirdWhileTwoAreRunning) {
  ExportJobs jobs;
  const auto endless = [](const fs::path&, const ExportProgress& progress) {
    while (progress(0.5)) std::this_thread::sleep_for(5ms);
    return std::vector<Remark>();
  };
  const auto id = jobs.start("one.csv", endless);
  (void)jobs.start("two.csv", endless);
  EXPECT_THROW((void)jobs.start("three.csv", endless), Refusal);
  EXPECT_THROW((void)jobs.result(id), Refusal);
}

}  // namespace
}  // namespace pitlink::pit
