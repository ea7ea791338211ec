#include "car/camera/demo_scene.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ctime>

namespace pitlink::car {
namespace {

using Colour = std::array<std::uint8_t, 3>;

constexpr Colour rgb(double red, double green, double blue) {
  return {static_cast<std::uint8_t>(16.5 + 0.257 * red + 0.504 * green + 0.098 * blue),
          static_cast<std::uint8_t>(128.5 - 0.148 * red - 0.291 * green + 0.439 * blue),
          static_cast<std::uint8_t>(128.5 + 0.439 * red - 0.368 * green - 0.071 * blue)};
}

constexpr Colour kWhite = rgb(240, 240, 240);
constexpr Colour kBlack = rgb(20, 22, 26);
constexpr Colour kRed = rgb(205, 40, 40);
constexpr double kHorizon = 0.42;
constexpr double kMetresPerSecond = 18;

/// Coordinates run from 0 to 1 across and down.
class Canvas {
 public:
  explicit Canvas(const Picture& picture) : picture_(picture) {}

  [[nodiscard]] double row_height() const { return 1.0 / picture_.size().height; }

  void fill(double left, double top, double right, double bottom, Colour colour) const {
    for (int plane = 0; plane < 3; ++plane) {
      const auto size = picture_.plane_size(plane);
      const auto pixel = [](double at, int side) {
        return std::lround(std::clamp(at, 0.0, 1.0) * side);
      };
      const auto from = pixel(left, size.width);
      const auto width = pixel(right, size.width) - from;
      for (auto row = pixel(top, size.height); row < pixel(bottom, size.height); ++row) {
        std::fill_n(picture_.plane(plane) + row * picture_.stride(plane) + from, width,
                    colour.at(plane));
      }
    }
  }

  /// A shape that is symmetric about `centre`, with a half-width for each height from 0 to 1.
  template <typename HalfWidth>
  void shape(double centre, double top, double bottom, HalfWidth half_width, Colour colour) const {
    const auto rows = static_cast<int>((bottom - top) / row_height());
    for (int row = 0; row <= rows; ++row) {
      const double half = half_width(static_cast<double>(row) / std::max(rows, 1));
      fill(centre - half, top + row * row_height(), centre + half, top + (row + 1) * row_height(),
           colour);
    }
  }

 private:
  const Picture& picture_;
};

double bend(double metres) { return 0.35 * std::sin(metres / 45) + 0.15 * std::sin(metres / 19); }
/// `nearness` is 0 at the horizon and 1 at the bottom.
double track_centre(double nearness, double metres) {
  return 0.5 + bend(metres) * std::pow(1 - nearness, 3);
}

void draw_sky(const Canvas& canvas, double metres) {
  constexpr int kBands = 48;
  for (int band = 0; band < kBands; ++band) {
    canvas.fill(0, kHorizon * band / kBands, 1, kHorizon * (band + 1) / kBands,
                rgb(70 + 2.6 * band, 130 + 1.8 * band, 215 + 0.5 * band));
  }
  const double heading = std::cos(metres / 45) * 0.8;
  for (int hill = -3; hill < 8; ++hill) {
    const double height = 0.06 + 0.03 * std::sin(hill * 2.4);
    canvas.shape(
        hill * 0.24 + heading, kHorizon - height, kHorizon,
        [](double down) { return 0.2 * std::sqrt(down); },
        hill % 2 == 0 ? rgb(86, 125, 118) : rgb(72, 112, 98));
  }
}

void draw_track(const Canvas& canvas, double metres) {
  const auto rows = static_cast<int>((1 - kHorizon) / canvas.row_height()) + 1;
  for (int row = 0; row <= rows; ++row) {
    const double nearness = (row + 1.0) / rows;
    const double top = kHorizon + row * canvas.row_height();
    const bool stripe = std::fmod(metres + 4 / nearness, 6) < 3;
    const double centre = track_centre(nearness, metres);
    const auto band = [&](double half, Colour colour) {
      canvas.fill(centre - half, top, centre + half, top + canvas.row_height(), colour);
    };
    band(2, stripe ? rgb(74, 140, 60) : rgb(64, 126, 52));
    band(0.66 * nearness + 0.004, stripe ? kRed : kWhite);
    band(0.58 * nearness + 0.003, stripe ? rgb(86, 88, 94) : rgb(80, 82, 88));
  }
  // Formula Student marks its tracks with blue cones on the left and yellow on the right.
  constexpr double kSpacing = 9;
  for (int cone = 8; cone > 0; --cone) {
    const double nearness = 4 / (cone * kSpacing - std::fmod(metres, kSpacing) + 2);
    const double foot = kHorizon + nearness * (1 - kHorizon);
    for (const int side : {-1, 1}) {
      canvas.shape(
          track_centre(nearness, metres) + side * 0.53 * nearness, foot - 0.17 * nearness, foot,
          [&](double down) { return nearness * (0.004 + 0.028 * down); },
          side < 0 ? rgb(30, 90, 230) : rgb(250, 210, 30));
    }
  }
}

void draw_car(const Canvas& canvas) {
  for (const double centre : {0.24, 0.76}) {
    canvas.shape(
        centre, 0.8, 1, [](double down) { return 0.06 * std::pow(std::min(down * 4, 1.0), 0.2); },
        kBlack);
  }
  canvas.fill(0.28, 0.91, 0.72, 0.92, kBlack);
  canvas.shape(0.5, 0.76, 1, [](double down) { return 0.13 * std::pow(down, 0.45); }, kRed);
  canvas.shape(0.5, 0.76, 1, [](double down) { return 0.008 + 0.012 * down; }, kWhite);
}

void draw_clock(const Canvas& canvas, std::string_view text) {
  constexpr double kWide = 0.02;
  constexpr double kHigh = 0.035;
  constexpr double kStroke = 0.005;
  constexpr double kTop = 0.05;
  // Seven segments, clockwise from the top and then the middle, as left, top, right, bottom.
  constexpr std::array<std::array<int, 4>, 7> kSegments{{{0, 0, 1, 0},
                                                         {1, 0, 1, 1},
                                                         {1, 1, 1, 2},
                                                         {0, 2, 1, 2},
                                                         {0, 1, 0, 2},
                                                         {0, 0, 0, 1},
                                                         {0, 1, 1, 1}}};
  constexpr std::array<int, 10> kLit{0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F};
  double left = 0.355;
  canvas.fill(left - 0.015, kTop - 0.02, 0.66, kTop + 0.1, kBlack);
  const auto stroke = [&](double x0, double y0, double x1, double y1) {
    canvas.fill(left + x0 * kWide, kTop + y0 * kHigh, left + x1 * kWide + kStroke,
                kTop + y1 * kHigh + 1.8 * kStroke, kWhite);
  };
  for (const char character : text) {
    const bool digit = character >= '0' && character <= '9';
    for (std::size_t index = 0; digit && index < kSegments.size(); ++index) {
      const auto [x0, y0, x1, y1] = kSegments.at(index);
      if ((kLit.at(character - '0') >> index & 1) != 0) stroke(x0, y0, x1, y1);
    }
    if (character == ':') stroke(0, 0.5, 0, 0.5);
    if (!digit) stroke(0, character == ':' ? 1.5 : 2, 0, character == ':' ? 1.5 : 2);
    left += digit ? 0.0325 : 0.0125;
  }
}

}  // namespace

void draw_demo_scene(const Picture& picture, Duration driven,
                     std::chrono::system_clock::time_point clock) {
  const Canvas canvas(picture);
  const double metres = to_seconds(driven) * kMetresPerSecond;
  draw_sky(canvas, metres);
  draw_track(canvas, metres);
  draw_car(canvas);
  const auto seconds = std::chrono::system_clock::to_time_t(clock);
  std::tm local{};
  localtime_r(&seconds, &local);
  draw_clock(canvas, fmt::format("{:02}:{:02}:{:02}.{:02}", local.tm_hour, local.tm_min,
                                 local.tm_sec, clock.time_since_epoch() / 10ms % 100));
}

}  // namespace pitlink::car
