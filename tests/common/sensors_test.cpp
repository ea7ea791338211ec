#include "common/outing/seal.h"
#include "common/outing/sensor_log.h"
#include "common/sensors/candump.h"
#include "common/sensors/log_reader.h"
#include "common/sensors/nmea.h"
#include "support/scratch.h"

namespace pitlink {
namespace {

std::string rewritten(std::string_view line) {
  Reading reading;
  std::string text;
  if (parse_candump(line, reading)) append_candump(text, reading);
  return text;
}

TEST(Candump, EveryKindOfFrameIsWrittenAsItWasRead) {
  for (const std::string frame :
       {"123#DEADBEEF", "7FF#", "00000123#11", "123#R", "123#R4", "123##1000102030405060708090A0B"})
    EXPECT_EQ(rewritten("(12.5) can0 " + frame), "(0000000012.500000) can0 " + frame + "\n");
  for (const auto* line :
       {" (1.000000)\tcan0   1a0#0a.ff R", "(1.0)  can0  1A0   [2]  0A FF", "(1) can0 1A0#0AFF_9"})
    EXPECT_EQ(rewritten(line), "(0000000001.000000) can0 1A0#0AFF\n");
}

TEST(Candump, BrokenLinesAndErrorFramesAreRefused) {
  for (const auto* line : {"", "(1.0) can0", "(x) can0 1#", "(1.0) can0 123#1", "(1.0) can0 123#GG",
                           "(-1.0) can0 1#", "(1.0) can0 123#112233445566778899",
                           "(1.0) can0 20000004#00", "(1.0) can0 123##", "(1.0) can0 1 [2] 00"})
    EXPECT_EQ(rewritten(line), "") << line;
}

TEST(Nmea, AnyTalkerCountsAndWhatIsEmptyOrVoidStaysUnknown) {
  const auto report =
      parse_nmea(make_sentence("BDRMC,235959.25,A,3345.0000,S,15130.0000,E,10.0,,311299,,,A"));
  EXPECT_EQ(report.position, (Position{-33.75, 151.5}));
  EXPECT_EQ(report.time_of_day, 24h - 750ms);
  EXPECT_EQ(report.date, std::chrono::sys_days(std::chrono::year(1999) / 12 / 31));
  EXPECT_DOUBLE_EQ(report.speed_kmh.value(), 18.52);
  EXPECT_FALSE(report.heading);
  for (const auto* fields : {"GPRMC,120000,V,3345.0,S,15130.0,E,0,0,010120,,",
                             "GNGGA,120000,0000.0000,N,00000.0000,E,1,00,,,M,,M,,",
                             "GNGGA,120000,3345.0,S,15130.0,E,0,00,,,M,,M,,", "GPRMC,,A,,,,,,,,,",
                             "GPGLL,9945.0,N,15130.0,E,120000,A", "GPRMC"})
    EXPECT_FALSE(parse_nmea(make_sentence(fields)).position) << fields;
}

TEST(Nmea, BadChecksumsAndBinaryMessagesAreSkippedAndCounted) {
  const auto good = make_sentence("GPVTG,1,T");
  NmeaSplitter splitter;
  int found = 0;
  const auto stream =
      good + "\r\n$GPVTG,2,T*00\r\n\xB5\x62\x01$\x07\xFF" + good + "$GPVTG,cut" + good;
  for (const char byte : stream) found += splitter.add(byte) && splitter.sentence() == good ? 1 : 0;
  EXPECT_EQ(found, 3);
  EXPECT_EQ(splitter.skipped(), 3);
}

std::vector<Duration> times_in(const fs::path& file,
                               LogReader::Source source = LogReader::Source::kBareLog) {
  std::vector<Duration> times;
  LogReader log(file, source);
  while (const auto* reading = log.next()) times.push_back(reading->at);
  return times;
}

TEST(LogReader, TimeRunsOnAcrossMidnightAndAClockThatWasSetBack) {
  const Scratch scratch;
  EXPECT_THAT(times_in(scratch.put("a", make_sentence("GPRMC,101500,V") +
                                            make_sentence("GPRMC,235959,A,4830,N,00915,E") + "\n" +
                                            make_sentence("GPRMC,000001"))),
              testing::ElementsAre(0s, 0s, 2s));
  EXPECT_THAT(times_in(scratch.put("b", "(100) c 1#\n(101) c 1#\n(5) c 1#\n(7) c 1#")),
              testing::ElementsAre(0s, 1s, 1s, 3s));
}

TEST(SensorLog, ATornLineIsDroppedAndARestartRepeatsNothing) {
  const Scratch scratch;
  const auto write = [&](int from, int to) {
    SensorLog log(scratch.path(), {OutingFile::Kind::kCan, Origin::kLive}, 60s);
    for (int second = from; second < to; ++second)
      log.add({second * 1s, "can0", {.id = 1, .size = 4}});
    log.sync();
  };
  write(0, 3);
  const auto first = scratch.path() / "live-can-0001.log";
  fs::resize_file(first, fs::file_size(first) - 3);
  EXPECT_THAT(times_in(first, LogReader::Source::kOuting), testing::ElementsAre(0s, 1s));
  EXPECT_EQ(repair_outing(scratch.path()), 1);
  write(0, 4);
  EXPECT_THAT(times_in(scratch.path() / "live-can-0002.log", LogReader::Source::kOuting),
              testing::ElementsAre(2s, 3s));
}

}  // namespace

}  // namespace pitlink
