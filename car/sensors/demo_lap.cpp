// The generated lap. pit/data/demo has its DBC file and its start line.
#include <fmt/chrono.h>

#include <cmath>
#include <complex>
#include <numbers>

#include "car/sensors/sensor_source.h"
#include "common/sensors/nmea.h"
#include "common/sys/clock.h"

namespace pitlink::car {
namespace {

constexpr Position kMiddle{38.75, -9.39};
constexpr double kMetresPerDegree = 111'320;
constexpr double kLapSeconds = 32;

/// Metres east and north. The car crosses the line after two seconds, and no two laps are alike.
std::complex<double> place_at(double seconds) {
  const double even =
      2 * std::numbers::pi * (seconds - 2 + 0.5 * std::sin(seconds / 11)) / kLapSeconds;
  const double angle = even - 0.16 * std::sin(2 * even);
  return {110 * std::cos(angle) + 15 * std::cos(2 * angle),
          55 * std::sin(angle) + 14 * std::sin(3 * angle)};
}

std::complex<double> velocity_at(double seconds) {
  return (place_at(seconds + 0.05) - place_at(seconds - 0.05)) * 10.0;
}

Reading demo_frame(Duration at, std::uint32_t id, std::array<double, 4> words) {
  Reading reading{at, "demo", {.id = id, .size = 8}};
  for (std::size_t index = 0; index < words.size(); ++index) {
    const auto word = static_cast<std::uint16_t>(std::lround(words.at(index)));
    reading.frame.data.at(2 * index) = static_cast<std::uint8_t>(word);
    reading.frame.data.at(2 * index + 1) = static_cast<std::uint8_t>(word >> 8);
  }
  return reading;
}

template <typename Make>
void every(Duration period, const SensorOutlet& outlet, const std::stop_token& stop, Make make) {
  outlet.health.set(Health::State::kOk, "demo");
  for (auto at = period; sleep_until(outlet.origin + at, stop); at += period)
    make(at, to_seconds(at));
}

}  // namespace

void drive_demo_can(const SensorOutlet& outlet, const std::stop_token& stop) {
  every(10ms, outlet, stop, [&](Duration at, double seconds) {
    const auto velocity = velocity_at(seconds);
    const double kmh = std::abs(velocity) * 3.6;
    // Along the way and across it, in g.
    const auto force =
        (velocity_at(seconds + 0.1) - velocity) * 10.0 / velocity * std::abs(velocity) / 9.81;
    const double gear = std::clamp(std::floor(kmh / 24), 1.0, 5.0);
    const double throttle = std::clamp(35 + 160 * force.real(), 0.0, 100.0);
    outlet.add(demo_frame(at, 0x100, {2500 + kmh * 210 / gear, 10 * throttle, gear}));
    outlet.add(demo_frame(
        at, 0x101,
        {100 * kmh, std::max(-900 * force.real(), 0.0), 1000 * force.imag(), 400 * force.imag()}));
    if (at % 100ms == 0us)
      outlet.add(demo_frame(
          at, 0x102, {920 + 50 * std::sin(seconds / 40), 200 + 2 * kmh, 1380 - throttle / 5}));
  });
}

void drive_demo_gps(const SensorOutlet& outlet, const std::stop_token& stop) {
  const auto began = std::chrono::floor<std::chrono::milliseconds>(
      std::chrono::system_clock::now() - (now() - outlet.origin));
  every(100ms, outlet, stop, [&](Duration at, double seconds) {
    const auto packed = [](double degrees) {
      return 100 * std::floor(degrees) + 60 * std::fmod(degrees, 1);
    };
    const auto place = place_at(seconds) / kMetresPerDegree;
    const auto velocity = velocity_at(seconds);
    const auto since_1970 = (began + at).time_since_epoch();
    const auto utc = fmt::gmtime(static_cast<std::time_t>(since_1970 / 1s));
    const double west =
        -kMiddle.longitude - place.real() / std::cos(kMiddle.latitude * std::numbers::pi / 180);
    outlet.add(
        {.at = at,
         .sentence = make_sentence(fmt::format(
             "GPRMC,{0:%H%M%S}.{1:03},A,{2:010.5f},N,{3:011.5f},W,{4:.2f},{5:.1f},{0:%d%m%y},,,S",
             utc, since_1970 % 1s / 1ms, packed(kMiddle.latitude + place.imag()), packed(west),
             std::abs(velocity) * 3.6 / 1.852,
             std::fmod(450 - std::arg(velocity) * 180 / std::numbers::pi, 360)))});
  });
}

}  // namespace pitlink::car
