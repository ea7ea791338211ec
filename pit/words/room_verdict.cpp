#include "pit/words/room_verdict.h"

#include <fmt/format.h>

#include "common/words/figures.h"
#include "pit/live/store/pit_folder.h"

namespace pitlink::pit {
namespace {

constexpr double kLongestSeconds = 999 * 3600.0;

std::string room_text(std::int64_t bytes, std::optional<Duration> left) {
  if (bytes <= 0) return "full";
  return size_text(bytes) +
         (left && to_seconds(*left) < kLongestSeconds ? " (" + duration_text(*left) + ")" : "");
}

std::optional<Duration> cars_time_left(const PitState& state) {
  if (!state.car || !state.car->recording_seconds_left) return std::nullopt;
  return from_seconds(
      std::clamp(static_cast<double>(*state.car->recording_seconds_left), 0.0, kLongestSeconds));
}

}  // namespace

std::optional<Duration> pits_time_left(const PitState& state) {
  const auto room = static_cast<double>(state.recording.room_bytes);
  double per_second = 0;
  if (const auto own = state.recording.seconds_left)
    per_second = room / static_cast<double>(*own + 1);
  // It also copies all that the car records.
  if (const auto cars = cars_time_left(state);
      cars && state.car->disk_free_mb && to_seconds(*cars) < kLongestSeconds &&
      std::ranges::any_of(state.copy.outings,
                          [](const OutingCopy& outing) { return outing.current && outing.wanted; }))
    per_second += *state.car->disk_free_mb * 1e6 / (to_seconds(*cars) + 1);
  if (per_second <= 0 || state.recording.health.state != Health::State::kOk) return std::nullopt;
  return from_seconds(std::clamp((room - static_cast<double>(state.copy.bytes_left())) / per_second,
                                 0.0, kLongestSeconds));
}

Verdict room_verdict(const fs::path& root, const PitState& state) {
  if (root.empty()) return {};
  std::int64_t room = 0;
  try {
    auto existing = fs::absolute(root);
    while (!fs::exists(existing)) existing = existing.parent_path();
    room = room_in(existing);
  } catch (const std::runtime_error&) {
    room = 0;
  }
  const auto pits = pits_time_left(state);
  const auto cars = cars_time_left(state);
  Verdict verdict{"Room: pit " + room_text(room, pits), Tone::kQuiet,
                  "Pack outings, and remove them, to make more"};
  const bool car_is_full =
      state.car && state.car->recording.detail.find("is full") != std::string::npos;
  if (car_is_full || (state.car && state.car->disk_free_mb))
    verdict.text +=
        ", car " +
        room_text(car_is_full ? 0 : std::max(*state.car->disk_free_mb, 1) * std::int64_t{1'000'000},
                  cars);
  if (std::min(pits.value_or(kLittleRoomLeft), cars.value_or(kLittleRoomLeft)) < kLittleRoomLeft)
    verdict.tone = Tone::kCaution;
  if (room <= 0 || car_is_full) verdict.tone = Tone::kBad;
  return verdict;
}

}  // namespace pitlink::pit
