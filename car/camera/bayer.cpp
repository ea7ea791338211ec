#include "car/camera/bayer.h"

extern "C" {
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>
}

#include <algorithm>
#include <cmath>

#include "common/sys/error.h"

namespace pitlink::car {
namespace {

constexpr int kLevels = 1024;
// Gain lifts the mean to this share of full scale, unless the brightest 2% would clip.
constexpr double kWantedMean = 0.37;
constexpr double kMostGain = 8;
// Past this, a cast is more likely the scene's than the light's.
constexpr double kMostCast = 3;
// Of the way to the new gains in each frame: quick enough for a bridge, too slow to flicker.
constexpr double kAdaptation = 0.12;

AVPixelFormat mosaic_format(std::string_view mosaic) {
  return mosaic == "BGGR"   ? AV_PIX_FMT_BAYER_BGGR8
         : mosaic == "GBRG" ? AV_PIX_FMT_BAYER_GBRG8
         : mosaic == "GRBG" ? AV_PIX_FMT_BAYER_GRBG8
                            : AV_PIX_FMT_BAYER_RGGB8;
}

}  // namespace

ByteView Bayer::develop(const PixelFormat& format, const std::uint8_t* data, int stride,
                        Size size) {
  widen(format.bits, data, stride, size);
  adapt(format.mosaic, size);
  std::array<std::array<std::uint8_t, kLevels>, 4> curves{};
  for (std::size_t place = 0; place < curves.size(); ++place) {
    for (int level = 0; level < kLevels; ++level)
      curves[place][level] =
          static_cast<std::uint8_t>(std::min(level * (*gains_)[place] / 4, 255.0));
  }
  balanced_.resize(samples_.size());
  for (std::size_t row = 0, at = 0; at < samples_.size(); ++row) {
    for (const auto end = at + size.width; at < end; ++at)
      balanced_[at] = curves[row % 2 * 2 + at % 2][samples_[at]];
  }

  if (!demosaic_) {
    demosaic_.reset(
        sws_getContext(size.width, size.height, mosaic_format(format.mosaic), size.width,
                       size.height, AV_PIX_FMT_RGB24, SWS_BILINEAR, nullptr, nullptr, nullptr),
        sws_freeContext);
    if (!demosaic_) fail("cannot demosaic pictures of {}x{}", size.width, size.height);
  }
  rgb_.resize(3 * samples_.size());
  const std::array<const std::uint8_t*, 4> from{balanced_.data()};
  const std::array<std::uint8_t*, 4> to{rgb_.data()};
  const std::array<int, 4> from_stride{size.width};
  const std::array<int, 4> to_stride{3 * size.width};
  sws_scale(demosaic_.get(), from.data(), from_stride.data(), 0, size.height, to.data(),
            to_stride.data());
  return rgb_;
}

void Bayer::widen(int bits, const std::uint8_t* data, int stride, Size size) {
  samples_.resize(static_cast<std::size_t>(size.pixels()));
  auto* out = samples_.data();
  for (int row = 0; row < size.height; ++row, data += stride) {
    const auto fill = [&](auto sample_at) {
      for (std::ptrdiff_t x = 0; x < size.width; ++x)
        *out++ = static_cast<std::uint16_t>(sample_at(x) % kLevels);
    };
    if (bits == 8) fill([&](auto x) { return data[x] << 2; });
    if (bits == 16) fill([&](auto x) { return data[2 * x] | data[2 * x + 1] << 8; });
    // Four high bytes, then a byte with their low bits.
    if (bits == 10)
      fill([&](auto x) {
        const auto low_bits = std::min<std::ptrdiff_t>(x / 4 * 5 + 4, stride - 1);
        return data[x / 4 * 5 + x % 4] << 2 | (data[low_bits] >> x % 4 * 2 & 3);
      });
  }
}

void Bayer::adapt(std::string_view mosaic, Size size) {
  constexpr std::size_t kStep = 8;
  const auto green = mosaic.find('G');
  const auto width = static_cast<std::size_t>(size.width);
  std::array<double, 4> sums{1, 1, 1, 1};
  std::array<int, kLevels> greens{};
  int squares = 0;
  for (std::size_t y = 0; std::cmp_less(y, size.height); y += kStep) {
    for (std::size_t x = 0; x < width; x += kStep, ++squares) {
      const auto at = [&](std::size_t place) {
        return samples_[(y + place / 2) * width + x + place % 2];
      };
      for (std::size_t place = 0; place < sums.size(); ++place) sums[place] += at(place);
      ++greens[at(green)];
    }
  }
  int bright = kLevels - 1;
  for (int above = 0; bright > 1 && (above += greens[bright]) * 50 < squares;) --bright;
  const double gain =
      std::clamp(std::min(kWantedMean * kLevels * squares / sums[green], (kLevels - 1.0) / bright),
                 1.0, kMostGain);

  // The world is taken to be grey on average.
  std::array<double, 4> wanted{};
  for (std::size_t place = 0; place < wanted.size(); ++place) {
    const double cast = std::clamp(sums[green] / sums[place], 1 / kMostCast, kMostCast);
    wanted[place] = mosaic[place] == 'G' ? gain : gain * cast;
  }
  if (!gains_) gains_ = wanted;
  std::ranges::transform(*gains_, wanted, gains_->begin(),
                         [](double old, double next) { return std::lerp(old, next, kAdaptation); });
}

}  // namespace pitlink::car
