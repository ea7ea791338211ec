#include "common/sensors/log_format.h"

#include "common/sensors/gps_splitter.h"
#include "common/sys/error.h"

namespace pitlink {
namespace {

using namespace std::string_view_literals;

struct ForeignFormat {
  std::string_view start;
  const char* name;
  const char* advice;
};

constexpr const char* kFromMdf =
    "convert it to ASC with CSS Electronics' mdf2asc, or with python-can and asammdf: "
    "can_logconvert IN.mf4 OUT.asc";
constexpr const char* kByPythonCan = "convert it: python3 -m can.logconvert IN OUT.asc";
constexpr const char* kBySavvyCan = "open it in SavvyCAN, and save it as GVRET CSV";
constexpr const char* kByGpsBabel = "convert it to NMEA with gpsbabel";
constexpr const char* kUnpack = "unpack it first";
constexpr const char* kDecoded = "name the CAN or GPS log that it was made from";

constexpr auto kForeignFormats = std::to_array<ForeignFormat>({
    {"MDF     ", "an ASAM MDF (MF4) file", kFromMdf},
    {"UnFinMF ", "an unfinished ASAM MDF (MF4) file", kFromMdf},
    {"SQLite format 3", "an SQLite database", kByPythonCan},
    {"timestamp,arbitration_id", "python-can's CSV", kByPythonCan},
    {"***BUSMASTER", "a BUSMASTER log", kBySavvyCan},
    {"\xD4\xC3\xB2\xA1", "a pcap capture", kBySavvyCan},
    {"\x0A\x0D\x0D\x0A\x1C\x00"sv, "a pcapng capture", kBySavvyCan},
    {"File created on", "a VBOX file", kByGpsBabel},
    {"<?xml", "XML, such as GPX or KML", kByGpsBabel},
    {"\x1F\x8B", "a gzip archive", kUnpack},
    {"PK\x03\x04", "a zip archive or a spreadsheet", "unpack it, or save it as CSV"},
    {"\xFD\x37zXZ", "an xz archive", kUnpack},
    {"\x28\xB5\x2F\xFD", "a zstd archive", kUnpack},
    {"\x40\x00\x00\x00\x00\x00\x00\x00"sv, "a MoTeC file", kDecoded},
    {"\x89MCAP", "an MCAP file", kDecoded},
    {"MATLAB ", "a MATLAB file", kDecoded},
    {"time_s,", "a CSV of decoded channels", kDecoded},
    {"\x1A\x45\xDF\xA3", "a Matroska video", "name the outing's folder"},
});

void refuse_foreign_format(const LogFile& file) {
  for (const auto& format : kForeignFormats) {
    if (file.head().starts_with(format.start))
      fail("{} is {}, which Pitlink does not read ({})", file.file().path().string(), format.name,
           format.advice);
  }
}

bool holds_gps_message(std::string_view text) {
  GpsSplitter splitter;
  return std::ranges::any_of(text, [&](char byte) {
    splitter.add(byte);
    return splitter.take() || splitter.ubx_messages() > 0;
  });
}

}  // namespace

bool LineFormat::next(Reading& reading) {
  while (const auto line = file_.next_line()) {
    reading.frame = {};
    reading.sentence.clear();
    if (read_line(*line, reading)) return true;
  }
  return false;
}

bool LineFormat::skip(Flaw flaw) {
  account_.note(flaw, file_.line());
  return false;
}

std::unique_ptr<LogFormat> open_log(LogFile& file, LogAccount& account, LogSource source) {
  if (source == LogSource::kOuting)
    return file.head().starts_with('$') ? open_gps(file, account)
                                        : open_candump(file, account, source);
  if (file.head().starts_with("LOGG") && file.head().find('\0') < 8)
    return open_blf(file.file(), account);
  refuse_foreign_format(file);
  for (const auto line : file.head_lines()) {
    if (is_candump_line(line)) return open_candump(file, account, source);
    if (is_asc_line(line)) return open_asc(file, account);
    if (is_trc_line(line)) return open_trc(file, account);
    if (is_savvycan_line(line)) return open_savvycan(file, account);
  }
  // candump's reader also finds frames and sentences that begin further down.
  return holds_gps_message(file.head()) ? open_gps(file, account)
                                        : open_candump(file, account, source);
}

void name_bus(Reading& reading, unsigned index) {
  if (index < 10 && reading.bus.size() == 4 && reading.bus.starts_with("can")) {
    reading.bus[3] = static_cast<char>('0' + index);
  } else {
    reading.bus = fmt::format("can{}", index);
  }
}

std::uint8_t fd_size(unsigned code) {
  constexpr std::array<std::uint8_t, 16> kSizes{0, 1,  2,  3,  4,  5,  6,  7,
                                                8, 12, 16, 20, 24, 32, 48, 64};
  return kSizes.at(std::min(code, 15U));
}

std::optional<WallTime> from_local_time(std::tm time) {
  if (time.tm_year < 90 || time.tm_year > 200) return std::nullopt;
  time.tm_isdst = -1;
  const auto seconds = std::mktime(&time);
  return seconds > 0 ? std::optional(WallTime(std::chrono::seconds(seconds))) : std::nullopt;
}

}  // namespace pitlink
