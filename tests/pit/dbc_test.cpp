#include "common/telemetry/channels/catalogue.h"
#include "pit/outings/formats/csv_writer.h"
#include "support/scratch.h"

namespace pitlink::pit {
namespace {

constexpr const char* kEngine = R"(BO_ 256 Engine: 8 ECU
 SG_ Speed : 0|16@1+ (0.25,0) [0|0] "rpm" X
 SG_ Torque : 21|11@0- (0.5,-10) [0|0] "N m" X
 SG_ Gear : 56|3@1+ (1,0) [0|0] "" X
)";

std::map<std::string, double> decoded(const Dbc& dbc, const Bytes& data) {
  std::map<std::string, double> values;
  for (const auto& signal : dbc.messages.at(0).channels) {
    if (const auto value = dbc.messages[0].decode(signal, data))
      values[signal.name] = static_cast<double>(*value);
  }
  return values;
}

TEST(Dbc, AnUnalignedMotorolaFieldDecodesAndAShortFrameGivesWhatFits) {
  EXPECT_EQ(decoded(parse_dbc(kEngine), {0x10, 0x27, 0x3F, 0xE0}),
            (std::map<std::string, double>{{"Engine.Speed", 2500}, {"Engine.Torque", -12}}));
}

TEST(Dbc, ABrokenLineIsReportedWithItsNumberAndTheRestLoads) {
  const auto dbc = parse_dbc(std::string(kEngine) + R"( SG_ Bad : 0|x@1+ (1,0) [0|0] "" X
 SG_ Unclosed : 0|8@1+ (1,0) [0|0] "bar X
BO_ oops Lost: 8 ECU
 SG_ Orphan : 0|8@1+ (1,0) [0|0] "" X
CM_ BO_ 256 "never closed;
BO_ 257 Next: 8 ECU
 SG_ Fine : 0|8@1+ (1,0) [0|0] "V" X
VAL_ 256 Gear 0 "N" 1 "first" ;
)");
  EXPECT_THAT(dbc.problems,
              testing::ElementsAre("5: expected a whole number at \"x@1+ (1,0) [0|0]\"",
                                   testing::StartsWith("6: "), testing::StartsWith("7: "),
                                   testing::StartsWith("9: ")));
  ASSERT_EQ(dbc.messages.size(), 2U);
  EXPECT_EQ(dbc.messages[0].channels.size(), 3U);
  EXPECT_EQ(dbc.messages[0].channels[2].text_of(1), "first");
  EXPECT_EQ(dbc.messages[1].channels.at(0).unit, "V");
}

TEST(Dbc, TheSignalsOfAMistypedOrDisabledMessageJoinNoOther) {
  for (const auto& [line, problems] :
       {std::pair{"BO_200 Foo: 8 X", 1U}, {"B0_ 200 Foo: 8 X", 1U}, {"// BO_ 200 Foo: 8 X", 0U}}) {
    const auto dbc =
        parse_dbc(kEngine + std::string(line) + "\n SG_ Other : 0|8@1+ (1,0) [0|0] \"\" X");
    EXPECT_EQ(dbc.messages.at(0).channels.size(), 3U) << line;
    EXPECT_EQ(dbc.problems.size(), problems) << line;
  }
}

TEST(Dbc, CommentsMayHoldAnythingAndThePlaceholderIsNoMessage) {
  const auto dbc = parse_dbc(std::string(kEngine) + R"(
BO_ 3221225472 VECTOR__INDEPENDENT_SIG_MSG: 0 Vector__XXX
 SG_ Spare : 0|8@1+ (1,0) [0|0] "" X
CM_ SG_ 256 Speed "It was:
BO_ 300 Old: 8 ECU
 SG_ Ghost : 0|8@1+ (1,0) [0|0] \"V\" X
a 5" wheel; see C:\";
BO_	257   Odd	:8 ECU
   SG_  Value:0 | 8 @ 1 + ( 1e-1 , +2 )[ 0 | 0 ]"V"  X
VAL_ 257 Value 0 "none"
  1 "one" ;
)");
  EXPECT_THAT(dbc.problems, testing::IsEmpty());
  ASSERT_EQ(dbc.messages.size(), 2U);
  EXPECT_EQ(dbc.messages[1].channels.at(0).text_of(2.1), "one");
  EXPECT_EQ(dbc.messages[1].channels.at(0).text_of(2.5), "2.5");
}

TEST(Dbc, ACircleOfMultiplexersEnds) {
  const auto dbc = parse_dbc(R"(BO_ 1 M: 8 X
 SG_ A m0M : 0|8@1+ (1,0) [0|0] "" X
 SG_ B m0M : 8|8@1+ (1,0) [0|0] "" X
SG_MUL_VAL_ 1 A B 0-0;
SG_MUL_VAL_ 1 B A 0-0;)");
  EXPECT_THAT(decoded(dbc, {0, 0}), testing::IsEmpty());
}

TEST(Catalogue, AFileCanBeKeptToOneBus) {
  const Scratch scratch;
  const auto other = scratch.put("b.dbc", "BO_ 256 Battery: 8 X\n");
  const Catalogue catalogue({DbcChoice::parse("can1=" + other.string()),
                             {"", scratch.put("a.dbc", kEngine)},
                             {"", other}});
  EXPECT_EQ(catalogue.message_for({.bus = "can0", .frame = {256}})->name, "Engine");
  EXPECT_EQ(catalogue.message_for({.bus = "can1", .frame = {256}})->name, "Battery");
  EXPECT_EQ(catalogue.message_for({.bus = "can0", .frame = {256, true}}), nullptr);
  EXPECT_THAT(catalogue.problems(), testing::ElementsAre(testing::HasSubstr("in an earlier file")));
}

TEST(Csv, TextStaysTextInASpreadsheet) {
  for (const auto& [text, field] : {std::pair{"km/h", "km/h"},
                                    {"1/min", "1/min"},
                                    {"%", "%"},
                                    {"-", "-"},
                                    {"=1+1", "'=1+1"},
                                    {" @SUM(A1)", "' @SUM(A1)"},
                                    {"1/2", "'1/2"},
                                    {"1E3", "'1E3"},
                                    {"a;=b", "\"a;'=b\""},
                                    {"5\", x", "\"5\"\", x\""}})
    EXPECT_EQ(csv_text(text), field);
}

}  // namespace

}  // namespace pitlink::pit
