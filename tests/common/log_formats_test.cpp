#include <cstring>

#include "common/sensors/candump.h"
#include "common/sensors/gps_splitter.h"
#include "common/sensors/log_reader.h"
#include "support/scratch.h"

namespace pitlink {
namespace {

using testing::ElementsAre;

/// Each frame as "MICROSECONDS BUS FRAME", and then the account.
std::vector<std::string> lines_read_from(std::string_view content,
                                         LogSource source = LogSource::kBareLog) {
  const Scratch scratch;
  LogReader log(scratch.put("log", content), source);
  std::vector<std::string> lines;
  while (const auto* reading = log.next()) {
    std::string line;
    append_candump(line, *reading);
    line = reading->is_gps() ? " " + reading->sentence.substr(0, 6)
                             : line.substr(19, line.size() - 20);
    lines.push_back(std::to_string(reading->at.count()) + line);
  }
  for (const auto& remark : log.account().remarks()) lines.push_back(remark.text);
  return lines;
}

TEST(Asc, DecimalNumbersRelativeTimesAndNamedMessagesAreRead) {
  EXPECT_THAT(lines_read_from(R"(date Mit Okt 1 03:00:00.000 pm 2025
base dec  timestamps relative
 0,500000 1  256 Rx d 2 232 3
 0.010000 1  Statistic: D 0 R 0
 0.010000 2  Engine Rx d 1 17  Length = 1 BitCount = 1 ID = 4096x
 0.010000 1  256 TxRq d 1 1
 0.010000 1  256 Tx r 4
 0.010000 1  256 Rx d 2 232 3)"),
              ElementsAre("0 can0 100#E803", "20000 can1 00001000#11", "40000 can0 100#R4",
                          "skipped 1 line that could not be read (line 8)",
                          "skipped 2 events of other kinds, such as statistics (first in line 4)"));
}

TEST(Asc, AnFdLineMayHoldAClassicFrameOrARequest) {
  EXPECT_THAT(lines_read_from("1.0 CANFD 1 Rx 300 Name 1 0 2 2 01 02 9 9 3000\n"
                              "1.0 CANFD 1 Rx 301 0 0 2 2 01 02 9 9 200000\n"
                              "1.0 CANFD 1 Rx 302x 0 0 5 0 9 9 200050\n"),
              ElementsAre("0 can0 300##10102", "0 can0 301#0102", "0 can0 00000302#R5"));
}

TEST(Trc, EachVersionHasItsOwnColumns) {
  for (const auto* text : {";####\n 1) 10 0100 2 E8 03\n 2) 11 FFFFFFFF 4 00 00 00 08\n",
                           ";$FILEVERSION=1.1\r\n 1) 10.5 Rx 0100 2 E8 03\r\n",
                           ";$FILEVERSION=1.2\n 1) 10.5 1 Rx 0100 2 E8 03\n",
                           ";$FILEVERSION=1.3\n 1) 10.5 1 Rx 0100 - 2 E8 03\n",
                           ";$FILEVERSION=2.0\n 1 10.5 DT 0100 Rx 2 E8 03\n",
                           ";$FILEVERSION=2.1\n;$COLUMNS=O,I,L,D\n10.5 0100 2 E8 03\n"})
    EXPECT_EQ(lines_read_from(text).at(0), "0 can0 100#E803") << text;
  EXPECT_THAT([] { lines_read_from(";$FILEVERSION=9.0\n1 2 3\n"); }, throws_with("version 9.0"));
}

TEST(SavvyCan, ASpreadsheetMayHaveSavedItButACutByteIsNoByte) {
  EXPECT_THAT(
      lines_read_from("\"Time Stamp\";ID;Extended;Bus;LEN;D1;D2\r\n-5;100;FALSE;1;2;E8;3\r\n;;;\r\n"
                      "5;100;TRUE;0;1;7;\r\n6;1,00E+05;FALSE;0;0;;\r\n7;100;FALSE;0;2;E8;3"),
      ElementsAre("0 can1 100#E803", "10 can0 00000100#07",
                  "skipped 2 lines that could not be read (first in line 5)"));
}

TEST(SavvyCan, ColumnsGoByTheirNames) {
  EXPECT_THAT(lines_read_from("D2,D1,LEN,ID,Time Stamp\n03,E8,2,100,5\n"),
              ElementsAre("0 can0 100#E803"));
  EXPECT_THAT(lines_read_from("Time Stamp,ID,LEN,D1\n5,100,9,01,02,03,04,05,06,07,08,09,\n"),
              ElementsAre("0 can0 100##0010203040506070809"));
}

TEST(CandumpLog, ErrorsLossesAndSentencesBetweenItsFramesAreKnown) {
  EXPECT_THAT(
      lines_read_from(
          " (9.0) can0 100 {F} 00 01 02 03 04 05 06 07\n"
          " (9.1) can0 20000004 [8] 00 04 00 00 00 00 00 00 ERRORFRAME\n\tcontroller-problem\n"
          "DROPCOUNT: dropped 3 CAN frames on 'can0' socket\n" +
          make_sentence("GPRMC,120000,A,4830,N,00915,E") +
          "\n (9.2) can0 TX B - 101 [01] FF\n (9.3) can0 102 [3] remote request\n"),
      ElementsAre("0 can0 100#0001020304050607", "100000 $GPRMC", "200000 can0 101##1FF",
                  "300000 can0 102#R3", "skipped 1 error frame (line 2)",
                  "the logger says that it lost frames, 1 time (line 4)"));
}

TEST(TimeAxis, APauseIsKeptAndAClockThatIsSetAheadIsNot) {
  EXPECT_THAT(
      lines_read_from("(10) c 1#\n(11) c 1#\n(111) c 1#\n(1700000000) c 1#\n(1700000001) c 1#\n"),
      ElementsAre("0 c 001#", "1000000 c 001#", "101000000 c 001#", "101000000 c 001#",
                  "102000000 c 001#", testing::HasSubstr("set ahead"),
                  "kept 1 pause of over a minute (line 3)"));
}

TEST(TimeAxis, ABadStampInAnOutingHidesNothingAfterIt) {
  EXPECT_THAT(
      lines_read_from("(1) c 1#\n(92) c 2#\n(3) c 3#\n(4) c 4#\n(5) c 5", LogSource::kOuting),
      ElementsAre("1000000 c 001#", "2000000 c 002#", "3000000 c 003#", "4000000 c 004#",
                  testing::HasSubstr("line 2")));
}

std::string navigation_message(char id, std::size_t size,
                               const std::map<std::size_t, std::int32_t>& numbers) {
  std::string message{1, id, static_cast<char>(size), 0};
  message.resize(4 + size);
  for (const auto& [at, number] : numbers) std::memcpy(&message[4 + at], &number, sizeof number);
  int sum = 0;
  int sum_of_sums = 0;
  for (const auto byte : as_bytes(message)) {
    sum += byte;
    sum_of_sums += sum;
  }
  return "\xB5\x62" + message + static_cast<char>(sum) + static_cast<char>(sum_of_sums);
}

TEST(Ubx, AnOlderReceiversMessagesMakeOneFixBetweenItsSentences) {
  const auto epoch = [](std::int32_t week_ms, std::int32_t fix) {
    return navigation_message(0x02, 28,
                              {{0, week_ms}, {4, -92'500'000}, {8, 485'000'001}, {16, 12'345}}) +
           navigation_message(0x06, 52, {{0, week_ms}, {8, 2400 | fix << 16 | 1 << 24}}) +
           navigation_message(0x12, 36, {{0, week_ms}, {20, 1000}, {24, 9'000'000}});
  };
  GpsSplitter splitter;
  for (const char byte : epoch(18'000, 3) + make_sentence("GPTXT,01") + "\r\n" + epoch(18'200, 0))
    splitter.add(byte);
  std::vector<GpsReport> reports;
  while (const auto sentence = splitter.take()) reports.push_back(parse_nmea(*sentence));
  ASSERT_EQ(reports.size(), 6U);
  EXPECT_EQ(reports[1].time_of_day, 0s);
  EXPECT_EQ(reports[1].date, std::chrono::sys_days(std::chrono::year(2026) / 1 / 4));
  EXPECT_NEAR(reports[1].position.value().latitude, 48.5000001, 1e-12);
  EXPECT_NEAR(reports[1].speed_kmh.value(), 36, 1e-5);
  EXPECT_EQ(reports[2].altitude_m, 12.345);
  EXPECT_FALSE(reports[4].position);
  EXPECT_EQ(splitter.skipped(), 0);
}

}  // namespace
}  // namespace pitlink
