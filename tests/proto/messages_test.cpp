#include <gmock/gmock.h>

#include "proto/command.h"
#include "proto/copy.h"
#include "proto/media.h"
#include "proto/settings.h"
#include "proto/status.h"

namespace pitlink {
namespace {

using testing::HasSubstr;

TEST(Settings, SurviveTheWire) {
  const Settings settings{
      true, Mode::kSnapshot, {352, 288}, 0.2, 2.5,          3,     "mpeg4", 900,
      12,   Prefer::kSharp,  3,          2,   {1, 2, 3, 4}, false, "mp3",   11025};
  const auto request = parse_settings(to_message(settings));
  EXPECT_EQ(request.objection, "");
  EXPECT_EQ(request.settings, settings);
}

TEST(Settings, UnknownFieldsAreIgnoredAndAbsentOnesKeepTheirDefaults) {
  const auto request = parse_settings(R"({"running":true,"hologram":{"depth":3}})");
  EXPECT_EQ(request.objection, "");
  EXPECT_EQ(request.settings, Settings{.running = true});
}

TEST(Settings, AWrongValueIsRefusedWithWhatIsAccepted) {
  for (const auto& [message, words] :
       {std::pair{R"({"fps":0})", "from 0.2 to 60"},
        {R"({"fps":"fast"})", "fps must be a number"},
        {R"({"mode":"film"})", "video or snapshot"},
        {R"({"width":641,"height":480})", "even"},
        {R"({"width":1e30,"height":480})", "width must be a whole number"},
        {R"({"sample_rate":12345})", "11025"},
        {R"({"quantizer":1})", "from 2 to 31"},
        {R"({"codec":"vp9"})", "mpeg4"},
        {"[1]", "JSON object"}}) {
    EXPECT_THAT(parse_settings(message).objection, HasSubstr(words)) << message;
  }
}

TEST(Settings, DeepNestingIsRefused) {
  const auto deep = R"({"a":)" + std::string(200'000, '[') + std::string(200'000, ']') + "}";
  EXPECT_THAT(parse_settings(deep).objection, HasSubstr("JSON object"));
}

TEST(Settings, SizesAreReadAsPeopleWriteThem) {
  EXPECT_EQ(parse_size("QCIF"), (Size{176, 144}));
  EXPECT_EQ(parse_size("640X480"), (Size{640, 480}));
  for (const auto* wrong :
       {"", "640", "640x", "x480", "641x480", "640x480x2", "-640x480", "9000x9000"})
    EXPECT_FALSE(parse_size(wrong)) << wrong;
}

TEST(Status, TextFromTheCarLosesItsControlCharacters) {
  const auto status = parse_status(
      to_message(Status{.camera = {Health::State::kFailed, "a\x1b[2J\nb"}, .wifi_dbm = -60}));
  EXPECT_EQ(status.camera, (Health{Health::State::kFailed, "a [2J b"}));
  EXPECT_EQ(status.wifi_dbm, -60);
}

TEST(Command, AnUnknownActionIsIgnored) {
  EXPECT_FALSE(parse_command(R"({"do":"wheelie"})"));
  EXPECT_EQ(parse_command(to_message(Command{Command::Action::kMark, 1234})).value().at, 1234);
}

TEST(Media, ALongerHeaderIsSkipped) {
  Bytes message;
  CodedPicture{.sequence = 7, .size = {64, 48}, .shape = {64, 48}, .data = as_bytes("??data")}
      .write(message);
  message[0] += 2;
  const auto picture = CodedPicture::read(message).value();
  EXPECT_EQ(picture.sequence, 7U);
  EXPECT_EQ(as_text(picture.data), "data");
}

TEST(Media, ACutOrOversizedPictureIsRefused) {
  Bytes message;
  CodedPicture{.size = {5000, 48}, .shape = {64, 48}, .data = as_bytes("data")}.write(message);
  for (std::size_t size = 0; size <= message.size(); ++size)
    EXPECT_FALSE(CodedPicture::read(ByteView(message).first(size)));
}

TEST(Copy, OffsetsPastFourGibibytesSurviveTheWire) {
  constexpr std::int64_t kFar = std::int64_t{5} << 30;
  Bytes message;
  CopyReply{.tag = 3, .offset = kFar, .data = as_bytes("x")}.write(message);
  EXPECT_EQ(CopyReply::read(message).value().offset, kFar);
  EXPECT_EQ(
      parse_copy_request(to_message(CopyRequest{.ask = CopyRequest::Ask::kRead, .offset = kFar}))
          .value()
          .offset,
      kFar);
}

TEST(Json, WhatIsTooDeepOrTooManyIsRefusedAndBracketsInTextsDoNotCount) {
  const auto nested = [](std::size_t depth) {
    return R"({"running":true,"x":)" + std::string(depth, '[') + std::string(depth, ']') + "}";
  };
  EXPECT_TRUE(parse_settings(nested(15)).settings.running);
  EXPECT_FALSE(parse_settings(nested(16)).settings.running);
  EXPECT_TRUE(
      parse_settings(R"({"running":true,"x":"\")" + std::string(99, '[') + "\"}").settings.running);
  std::string many = R"({"running":true,"x":[)";
  for (int count = 0; count < 150'000; ++count) many += "{},";
  EXPECT_TRUE(parse_settings(many + "0]}").settings.running);
  for (int count = 0; count < 100'000; ++count) many += "{},";
  EXPECT_FALSE(parse_settings(many + "0]}").settings.running);
}

TEST(Json, TerminalCodesInATextBecomeSpaces) {
  EXPECT_EQ(parse_status(R"({"encoder":"a\u001bb\u009bc°"})").encoder, "a b  c°");
}

}  // namespace
}  // namespace pitlink
