#include "car/camera/mode_choice.h"

#include <algorithm>
#include <tuple>

namespace pitlink::car {
namespace {

constexpr Size kUsualSize{1280, 720};
constexpr double kUsualFps = 30;
// PAL's rate: motion still looks whole.
constexpr double kFullRate = 25;
// 29.97 counts as 30.
constexpr double kRateSlack = 0.99;

CameraMode base_mode(const std::vector<CameraMode>& modes, CameraMode configured) {
  if (configured.fps == 0) configured.fps = kUsualFps;
  const auto rank = [&](const CameraMode& mode) {
    const int pixels = mode.size.pixels();
    if (!configured.size.empty()) {
      const bool covers = mode.size.covers(configured.size);
      return std::tuple(covers ? 1.0 : 0.0, true, covers ? -pixels : pixels);
    }
    const bool usual = pixels <= kUsualSize.pixels();
    return std::tuple(std::min({mode.fps, configured.fps, kFullRate}), usual,
                      usual ? pixels : -pixels);
  };
  const auto best = std::ranges::max(modes, {}, rank);
  return {best.size, std::min(best.fps, configured.fps)};
}

}  // namespace

CameraMode choose_mode(const std::vector<CameraMode>& modes, const ModeWishes& wishes) {
  const auto base = base_mode(modes, wishes.configured);
  if (wishes.recording && wishes.configured != CameraMode{}) return base;
  const auto size = wishes.asked.size.empty() ? base.size : wishes.asked.size;
  const auto serves = [&](const CameraMode& mode) {
    const int covered =
        std::min(mode.size.width, size.width) * std::min(mode.size.height, size.height);
    return std::pair(covered, std::min(mode.fps / kRateSlack, wishes.asked.fps));
  };
  auto best = base;
  for (const auto& mode : modes) {
    if (wishes.recording && (!mode.size.covers(base.size) || mode.fps < base.fps * kRateSlack))
      continue;
    const bool cheaper = best != base && mode.size.pixels() < best.size.pixels();
    if (serves(mode) > serves(best) || (serves(mode) == serves(best) && cheaper)) {
      best = {mode.size, std::min(mode.fps, std::max(wishes.asked.fps, base.fps))};
    }
  }
  return best;
}

double wanted_fps(const ModeWishes& wishes) {
  const double base = wishes.configured.fps > 0 ? wishes.configured.fps : kUsualFps;
  const bool fixed = wishes.recording && wishes.configured != CameraMode{};
  return fixed ? base : std::max(base, wishes.asked.fps);
}

std::vector<CameraMode> best_modes(const std::vector<FormatModes>& offers) {
  std::vector<CameraMode> best;
  for (const auto& offer : offers) {
    for (const auto& mode : offer.modes) {
      const auto known = std::ranges::find(best, mode.size, &CameraMode::size);
      known == best.end() ? best.push_back(mode)
                          : (void)(known->fps = std::max(known->fps, mode.fps));
    }
  }
  return best;
}

std::uint32_t cheapest_format(const std::vector<FormatModes>& offers, const CameraMode& mode) {
  const auto gives = [&](const CameraMode& offered) {
    return offered.size == mode.size && offered.fps >= mode.fps * kRateSlack;
  };
  const auto found = std::ranges::find_if(
      offers, [&](const FormatModes& offer) { return std::ranges::any_of(offer.modes, gives); });
  return (found != offers.end() ? *found : offers.front()).format;
}

}  // namespace pitlink::car
