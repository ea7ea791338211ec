#include "common/sensors/nmea.h"

#include <fmt/format.h>
#include <strings.h>

#include <charconv>
#include <cmath>
#include <utility>

#include "common/sensors/words.h"

namespace pitlink {
namespace {

constexpr std::string_view kStampStart = "$PPLKT,";
constexpr double kKmhPerKnot = 1.852;
using Fields = std::array<std::string_view, 16>;

Fields split_fields(std::string_view sentence) {
  Fields fields;
  sentence = sentence.substr(0, sentence.find('*'));
  for (auto& field : fields) {
    field = sentence.substr(0, sentence.find(','));
    sentence.remove_prefix(std::min(field.size() + 1, sentence.size()));
  }
  return fields;
}

std::optional<double> decimal(std::string_view text, double factor = 1) {
  double value = 0;
  const auto [stop, error] =
      std::from_chars(text.begin(), text.end(), value, std::chars_format::fixed);
  const bool sound = error == std::errc{} && stop == text.end() && std::abs(value) < 1e7;
  return sound ? std::optional(value * factor) : std::nullopt;
}

std::optional<Duration> time_of_day(std::string_view text) {
  const auto packed = text.size() >= 6 ? parse_seconds(text) : std::nullopt;
  if (!packed || *packed >= 240'000s) return std::nullopt;
  return *packed / 10'000s * 1h + *packed % 10'000s / 100s * 1min + *packed % 100s;
}

std::optional<std::chrono::sys_days> date_of(std::string_view text) {
  const auto packed = static_cast<int>(text.size() == 6 ? decimal(text).value_or(0) : 0);
  const int year = packed % 100;
  const auto date = std::chrono::year(year + (year < 80 ? 2000 : 1900)) / (packed / 100 % 100) /
                    (packed / 10'000);
  return packed > 0 && date.ok() ? std::optional<std::chrono::sys_days>(date) : std::nullopt;
}

/// From four fields: degrees and minutes, N or S, and the same with E or W.
std::optional<Position> position_at(const Fields& fields, std::size_t first) {
  const auto angle = [&](std::size_t at, std::string_view sides,
                         double most) -> std::optional<double> {
    const auto packed = decimal(fields.at(at));
    const auto side = fields.at(at + 1).size() == 1 ? sides.find(fields.at(at + 1)) : 2;
    if (!packed || *packed < 0 || side > 1) return std::nullopt;
    const double degrees = std::floor(*packed / 100) + std::fmod(*packed, 100) / 60;
    return degrees <= most ? std::optional(side == 0 ? degrees : -degrees) : std::nullopt;
  };
  const auto latitude = angle(first, "NS", 90);
  const auto longitude = angle(first + 2, "EW", 180);
  // Some receivers call 0,0 valid while they search.
  if (!latitude || !longitude || (*latitude == 0 && *longitude == 0)) return std::nullopt;
  return Position{*latitude, *longitude};
}

}  // namespace

GpsReport parse_nmea(std::string_view sentence) {
  const auto fields = split_fields(sentence);
  if (fields[0].size() != 6 || fields[0][1] == 'P') return {};
  const auto kind = fields[0].substr(3);
  GpsReport report;
  if (kind == "RMC") {
    report.kind = GpsReport::Kind::kFixWithCourse;
    report.time_of_day = time_of_day(fields[1]);
    if (fields[2] == "A" && fields[12] != "N") report.position = position_at(fields, 3);
    if (!report.position) return report;
    report.speed_kmh = decimal(fields[7], kKmhPerKnot);
    report.heading = decimal(fields[8]);
    report.date = date_of(fields[9]);
  } else if (kind == "GGA" || kind == "GNS") {
    report.kind = GpsReport::Kind::kFix;
    report.time_of_day = time_of_day(fields[1]);
    report.satellites = decimal(fields[7]);
    // GNS has a letter for each system of satellites, which is N where it gives no fix.
    const bool valid = kind == "GGA" ? decimal(fields[6]).value_or(0) > 0
                                     : fields[6].find_first_not_of('N') != std::string_view::npos;
    if (valid) report.position = position_at(fields, 2);
    if (report.position) report.altitude_m = decimal(fields[9]);
  } else if (kind == "GLL") {
    report.kind = GpsReport::Kind::kFix;
    report.time_of_day = time_of_day(fields[5]);
    if (fields[6] == "A" && fields[7] != "N") report.position = position_at(fields, 1);
  } else if (kind == "VTG") {
    report.kind = GpsReport::Kind::kCourse;
    if (fields[9] == "N") return report;
    report.heading = decimal(fields[1]);
    report.speed_kmh = fields[7].empty() ? decimal(fields[5], kKmhPerKnot) : decimal(fields[7]);
  }
  return report;
}

std::string make_sentence(std::string_view fields) {
  unsigned sum = 0;
  for (const char letter : fields) sum ^= static_cast<unsigned char>(letter);
  return fmt::format("${}*{:02X}", fields, sum);
}

std::string stamp_sentence(Duration at) {
  return make_sentence(
      fmt::format("{}{}.{:06}", kStampStart.substr(1), at / 1s, (at % 1s).count()));
}

std::optional<Duration> parse_stamp_sentence(std::string_view sentence) {
  return sentence.starts_with(kStampStart) ? parse_seconds(split_fields(sentence)[1])
                                           : std::nullopt;
}

bool NmeaSplitter::add(char byte) {
  const bool printable = byte >= ' ' && byte <= '~';
  const bool binary = !printable && byte != '\r' && byte != '\n' && byte != '\t';
  const bool broken = within_ && (byte == '$' || !printable || sentence_.size() == kMaxSentence);
  if ((broken || binary) && !in_binary_) ++skipped_;
  in_binary_ = in_binary_ || binary;
  within_ = byte == '$' || (within_ && !broken);
  if (byte == '$') sentence_.clear();
  if (!within_) return false;
  sentence_ += byte;
  const auto size = sentence_.size();
  if (size < 4 || sentence_[size - 3] != '*') return false;
  within_ = in_binary_ = false;
  const auto wanted = make_sentence(std::string_view(sentence_).substr(1, size - 4));
  const bool sound = size >= 8 && strcasecmp(wanted.c_str(), sentence_.c_str()) == 0;
  if (!sound) ++skipped_;
  return sound;
}

}  // namespace pitlink
