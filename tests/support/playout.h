// Runs a tone through the jitter buffer in virtual time, from a sender with a clock of its own.
#pragma once

#include <functional>

#include "common/audio/jitter_buffer.h"
#include "support/tones.h"

namespace pitlink {

struct PlayoutPlan {
  Duration length{};
  double sender_ppm = 0;
  std::size_t frame_samples = kBlockSamples;
  /// Of a frame that is sent at the given time.
  std::function<Duration(Duration)> lateness = [](Duration) { return 0us; };
};

struct Playout {
  std::vector<Duration> delays;  ///< From capture to playing, for each block.
  int underruns = 0;
  double largest_step = 0;  ///< Between two samples. The tone's own is 0.013.
  double quietest_block = 1;

  [[nodiscard]] Duration delay_at(Duration at) const { return delays.at(at / kBlockDuration); }
  /// From the delay at which playing began.
  [[nodiscard]] Duration largest_change() const {
    const auto [least, most] = std::ranges::minmax(std::span(delays).subspan(10));
    return std::max(most - delays[10], delays[10] - least);
  }
};

inline Playout play_out(const PlayoutPlan& plan) {
  constexpr std::size_t kPeriod = 240;  // 200 Hz
  std::vector<float> tone;
  for (int block = 0; block < 4; ++block)
    std::ranges::copy(tone_block(200, block), std::back_inserter(tone));
  const auto sender_time = [&](std::int64_t samples) {
    return from_seconds(static_cast<double>(samples) / kSoundRate / (1 + plan.sender_ppm / 1e6));
  };
  const auto frame = static_cast<std::int64_t>(plan.frame_samples);
  JitterBuffer buffer;
  Playout result;
  std::int64_t sent = 0;
  Block block;
  float last = 0;
  for (Duration at = 3ms; at < plan.length; at += kBlockDuration) {
    // A frame leaves with the microphone's block that completes it.
    for (;; sent += frame) {
      const auto leaves = sender_time((sent + frame + 479) / 480 * 480);
      if (leaves + plan.lateness(leaves) > at) break;
      buffer.push(Sound(tone).subspan(sent % kPeriod, plan.frame_samples),
                  Time(1h + leaves + plan.lateness(leaves)));
    }
    result.delays.push_back(at - sender_time(sent) + buffer.depth());
    buffer.pull(block, Time(1h + at));
    for (const float sample : block)
      result.largest_step =
          std::max<double>(result.largest_step, std::abs(sample - std::exchange(last, sample)));
    if (at > 200ms) result.quietest_block = std::min(result.quietest_block, rms(block));
  }
  result.underruns = buffer.underruns();
  return result;
}

}  // namespace pitlink
