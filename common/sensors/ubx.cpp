#include "common/sensors/ubx.h"

#include <fmt/format.h>

#include "common/sensors/little_endian.h"
#include "common/sensors/nmea.h"

namespace pitlink {
namespace {

constexpr std::size_t kUbxHeadBytes = 6;
constexpr std::size_t kMostUbxPayload = 4096;
constexpr std::uint8_t kNavigationClass = 1;

enum NavigationId : std::uint8_t {
  kPosLlh = 0x02,
  kNavStatus = 0x03,
  kSol = 0x06,
  kPvt = 0x07,
  kVelNed = 0x12,
  kTimeGps = 0x20,
};

/// Dead reckoning, 2D, 3D or both, and within the receiver's own limits.
bool is_fix(std::string_view payload, std::size_t type_at) {
  const auto type = little_at<std::uint8_t>(payload, type_at);
  return type >= 1 && type <= 4 && (little_at<std::uint8_t>(payload, type_at + 1) & 1) != 0;
}

/// Six decimals of a minute hold 1e-7 degrees exactly.
std::string angle_fields(std::int64_t angle, int degree_digits, std::string_view sides) {
  const auto micro_minutes = std::abs(angle) % 10'000'000 * 6;
  return fmt::format("{:0{}}{:02}.{:06},{}", std::abs(angle) / 10'000'000, degree_digits,
                     micro_minutes / 1'000'000, micro_minutes % 1'000'000,
                     sides[angle < 0 ? 1 : 0]);
}

std::string position_fields(std::int32_t latitude, std::int32_t longitude) {
  return angle_fields(latitude, 2, "NS") + "," + angle_fields(longitude, 3, "EW");
}

std::string time_field(Duration time) {
  return fmt::format("{:02}{:02}{:02}.{:03}", time / 1h, time / 1min % 60, time / 1s % 60,
                     time / 1ms % 1000);
}

}  // namespace

UbxFraming find_ubx_message(std::string_view bytes) {
  constexpr std::string_view kSync = "\xB5\x62";
  if (!kSync.starts_with(bytes.substr(0, kSync.size()))) return {};
  const std::size_t payload = little_at<std::uint16_t>(bytes, 4);
  const auto end = kUbxHeadBytes + payload;
  if (payload > kMostUbxPayload) return {};
  if (bytes.size() < end + 2) return {UbxFraming::State::kUnfinished};
  unsigned sum = 0;
  unsigned sum_of_sums = 0;
  for (const auto byte : as_bytes(bytes.substr(2, end - 2))) {
    sum += byte;
    sum_of_sums += sum;
  }
  if (little_at<std::uint16_t>(bytes, end) != ((sum & 0xFF) | (sum_of_sums & 0xFF) << 8)) return {};
  return {UbxFraming::State::kWhole, end + 2};
}

std::string UbxTranslator::Solution::rmc() const {
  constexpr double kMmPerSecondPerKnot = 1'852'000.0 / 3600;
  std::string day;
  if (date) {
    const std::chrono::year_month_day parts(*date);
    day = fmt::format("{:02}{:02}{:02}", unsigned{parts.day()}, unsigned{parts.month()},
                      int{parts.year()} % 100);
  }
  if (!valid)
    return make_sentence(fmt::format("GNRMC,{},V,,,,,,,{},,,N", time_field(time_of_day), day));
  return make_sentence(fmt::format("GNRMC,{},A,{},{:.6f},{:.5f},{},,,A", time_field(time_of_day),
                                   position_fields(latitude, longitude),
                                   static_cast<double>(speed_mm_s) / kMmPerSecondPerKnot,
                                   heading / 1e5, day));
}

std::string UbxTranslator::Solution::gga() const {
  return make_sentence(
      fmt::format("GNGGA,{},{},{:d},{},,{},M,,M,,", time_field(time_of_day),
                  valid ? position_fields(latitude, longitude) : ",,,", valid,
                  satellites ? fmt::format("{:02}", *satellites) : "",
                  valid && altitude_mm ? fmt::format("{:.3f}", *altitude_mm / 1e3) : ""));
}

void UbxTranslator::Solution::set_time(Duration utc, bool dated) {
  const auto rounded = std::chrono::round<std::chrono::milliseconds>(utc);
  const auto days = std::chrono::floor<std::chrono::days>(rounded);
  time_of_day = rounded - days;
  date = dated ? std::optional(std::chrono::sys_days(days)) : std::nullopt;
}

UbxTranslator::Solution UbxTranslator::read_pvt(std::string_view payload) {
  const auto byte_at = [&](std::size_t at) { return little_at<std::uint8_t>(payload, at); };
  const auto number_at = [&](std::size_t at) { return little_at<std::int32_t>(payload, at); };
  const bool position_is_void = (byte_at(78) & 1) != 0 && payload.size() >= 92;
  const bool is_2d = byte_at(20) == 2;
  Solution solution{.valid = is_fix(payload, 20) && !position_is_void,
                    .latitude = number_at(28),
                    .longitude = number_at(24),
                    .altitude_mm = is_2d ? std::nullopt : std::optional(number_at(36)),
                    .satellites = byte_at(23),
                    .speed_mm_s = number_at(60),
                    .heading = number_at(64)};
  const auto day =
      std::chrono::year(little_at<std::uint16_t>(payload, 4) % 10'000) / byte_at(6) / byte_at(7);
  // The second is rounded, so its fraction may be negative.
  const Duration time =
      byte_at(8) * 1h + byte_at(9) * 1min + byte_at(10) * 1s + number_at(16) / 1000 * 1us;
  solution.set_time(
      time + (day.ok() ? std::chrono::sys_days(day).time_since_epoch() : std::chrono::days(0)),
      day.ok() && (byte_at(11) & 1) != 0);
  return solution;
}

void UbxTranslator::read_older(std::uint8_t id, std::string_view payload,
                               std::deque<std::string>& sentences) {
  constexpr auto kGpsEpoch =
      std::chrono::sys_days(std::chrono::year(1980) / 1 / 6).time_since_epoch();
  // Without NAV-STATUS or NAV-SOL, only this tells a fix from a guess.
  constexpr std::uint32_t kWorstAccuracyMm = 100'000;
  const auto week_ms = little_at<std::uint32_t>(payload, 0);
  const auto number_at = [&](std::size_t at) { return little_at<std::int32_t>(payload, at); };
  if (id == kNavStatus && payload.size() == 16) {
    has_fix_ = is_fix(payload, 4);
  } else if (id == kSol && payload.size() == 52) {
    has_fix_ = is_fix(payload, 10);
    older_.satellites = little_at<std::uint8_t>(payload, 47);
    if (has_fix_) week_ = little_at<std::uint16_t>(payload, 8);
  } else if (id == kTimeGps && payload.size() == 16 && (payload[11] & 6) == 6) {
    week_ = little_at<std::uint16_t>(payload, 8);
    leap_ = little_at<std::int8_t>(payload, 10) * 1s;
  } else if (id == kPosLlh && payload.size() == 28) {
    older_week_ms_ = week_ms;
    older_.longitude = number_at(4);
    older_.latitude = number_at(8);
    older_.altitude_mm = number_at(16);
    older_.valid = little_at<std::uint32_t>(payload, 20) < kWorstAccuracyMm;
  } else if (id == kVelNed && payload.size() == 36 && older_week_ms_ == week_ms) {
    has_velocity_ = true;
    older_.speed_mm_s = std::int64_t{number_at(20)} * 10;
    older_.heading = number_at(24);
  }
  if (id != (has_velocity_ ? kVelNed : kPosLlh) || older_week_ms_ != week_ms) return;
  auto solution = older_;
  solution.valid = solution.valid && has_fix_;
  solution.set_time(Duration(kGpsEpoch) + week_.value_or(0) * 168h + week_ms * 1ms - leap_,
                    week_.has_value());
  if (has_velocity_) sentences.push_back(solution.rmc());
  sentences.push_back(solution.gga());
}

void UbxTranslator::translate(std::string_view message, std::deque<std::string>& sentences) {
  if (little_at<std::uint8_t>(message, 2) != kNavigationClass) return;
  const auto id = little_at<std::uint8_t>(message, 3);
  const auto payload = message.substr(kUbxHeadBytes, message.size() - kUbxHeadBytes - 2);
  if (id == kPvt && payload.size() >= 84) {
    has_pvt_ = true;
    const auto solution = read_pvt(payload);
    sentences.push_back(solution.rmc());
    sentences.push_back(solution.gga());
  } else if (!has_pvt_) {
    read_older(id, payload, sentences);
  }
}

}  // namespace pitlink
