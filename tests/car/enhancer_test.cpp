#include "car/live/enhancer.h"

#include <random>

#include "support/made_outing.h"
#include "support/scratch.h"

namespace pitlink::car {
namespace {

std::uint8_t& luma(const Picture& picture, int x, int y) {
  return picture.plane(0)[y * picture.stride(0) + x];
}

TEST(Enhancer, TheVectorCodeEqualsThePlainSumAndIsWithinALevelOfTheTruth) {
  std::mt19937 dice(1);
  for (int round = 0; round < 2000; ++round) {
    const int low = static_cast<int>(dice() % 900) - 30;
    const int range = 64 + static_cast<int>(dice() % (1020 - 64 - std::max(low, 0)));
    std::array<Bytes, 4> rows;
    Bytes out(1 + dice() % 100);
    for (auto& row : rows) std::generate_n(std::back_inserter(row), out.size(), std::ref(dice));
    stretch_row({rows[0].data(), rows[1].data(), rows[2].data(), rows[3].data()},
                {low, low + range}, out);
    for (std::size_t x = 0; x < out.size(); ++x) {
      const int above =
          std::clamp(rows[0][x] + rows[1][x] + rows[2][x] + rows[3][x] - low, 0, range);
      ASSERT_EQ(out[x], 16 + above * ((219 * 1024 + range - 1) / range) / 1024);
      ASSERT_NEAR(out[x], 16 + 219.0 * above / range, 1);
    }
  }
}

TEST(Enhancer, TheRegionReachesFullScaleAndNothingElseChanges) {
  PicturePool pool;
  const auto picture = flat_picture(pool, {100, 100}, 30);
  for (int y = 0; y < 100; ++y) std::fill_n(&luma(picture, 50, y), 50, 60);
  const auto enhanced = Enhancer().enhance(picture, {250, 100, 500, 300}, true);
  for (int y = 0; y < 100; ++y) {
    for (int x = 0; x < 100; ++x) {
      const bool inside = x >= 25 && x < 75 && y >= 10 && y < 40;
      ASSERT_EQ(luma(picture, x, y), x < 50 ? 30 : 60);
      ASSERT_EQ(luma(enhanced, x, y), !inside ? luma(picture, x, y) : x < 50 ? 16 : 235);
    }
  }
  EXPECT_EQ(enhanced.plane(2)[10], 128);
}

TEST(Enhancer, AFlatRegionStaysFlatAndAveragingCanBeSwitchedOff) {
  PicturePool pool;
  Enhancer enhancer;
  const auto after = [&](std::uint8_t level, bool average) {
    const auto enhanced =
        enhancer.enhance(flat_picture(pool, {64, 48}, level), {0, 0, 1000, 1000}, average);
    EXPECT_EQ(luma(enhanced, 0, 0), luma(enhanced, 63, 47));
    return luma(enhanced, 0, 0);
  };
  for (const auto& [level, mean] : {std::pair{40, 40}, {80, 50}, {80, 60}, {80, 70}, {80, 80}})
    EXPECT_EQ(after(static_cast<std::uint8_t>(level), true), mean);
  EXPECT_EQ(after(200, false), 200);
}

}  // namespace

}  // namespace pitlink::car
