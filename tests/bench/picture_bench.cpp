// Times the contrast enhancement of a whole 720p frame, and prints the median in milliseconds.
#include <fmt/format.h>

#include <random>

#include "car/live/enhancer.h"
#include "common/sys/clock.h"

int main() {
  using namespace pitlink;
  PicturePool pool;
  car::Enhancer enhancer;
  std::minstd_rand dice(1);
  std::vector<double> times;
  for (int frame = 0; frame < 200; ++frame) {
    const auto picture = pool.take({1280, 720});
    std::generate_n(picture.plane(0), picture.stride(0) * 720,
                    [&] { return static_cast<std::uint8_t>(30 + dice() % 60); });
    const auto began = now();
    (void)enhancer.enhance(picture, {0, 0, Region::kWhole, Region::kWhole}, true);
    times.push_back(to_ms(now() - began));
  }
  std::ranges::sort(times);
  fmt::print("{:.2f}\n", times[times.size() / 2]);
}
