// Turns the camera's frames into as much video as the link can take now. For one thread.
#pragma once

#include <atomic>

#include "car/live/frame_pacer.h"
#include "car/live/rate_control.h"
#include "common/net/channel.h"
#include "common/video/scaler.h"
#include "common/video/video_encoder.h"

namespace pitlink::car {

class LiveVideo {
 public:
  struct Job {
    const Picture& picture;
    const Settings& settings;
    double camera_fps = 0;
    bool sending = false;  ///< False when the frame is only for the recording.
    bool key = false;
  };

  explicit LiveVideo(Channel& channel) : channel_(channel) {}

  /// The frame, unless it was skipped. Its data lives until the next call.
  std::optional<CodedPicture> offer(const Job& job);

  /// The next offer starts with a key frame.
  void stop() { was_sending_ = false; }

  /// The pit could not decode this frame. Any thread, as are the figures.
  void request_key_frame(std::uint32_t sequence) { undecodable_ = sequence; }

  [[nodiscard]] std::int64_t skipped_for_link() const { return skipped_for_link_; }
  [[nodiscard]] std::int64_t skipped_for_budget() const { return skipped_for_budget_; }
  [[nodiscard]] int quantizer() const { return quantizer_; }

 private:
  void follow_changes(const Job& job, const LinkState& link);
  [[nodiscard]] std::optional<RateControl::Plan> plan(const Job& job, const LinkState& link);

  Channel& channel_;
  FramePacer pacer_;
  RateControl rate_;
  Scaler scaler_;
  VideoEncoder encoder_;
  Bytes message_;

  Settings settings_;
  int resumptions_ = -1;
  bool was_sending_ = false;
  bool key_due_ = true;
  Time key_at_;
  std::uint32_t sequence_ = 0;
  std::uint32_t key_sequence_ = 0;
  std::atomic<std::int64_t> undecodable_ = -1;
  std::atomic<std::int64_t> skipped_for_link_ = 0;
  std::atomic<std::int64_t> skipped_for_budget_ = 0;
  std::atomic<int> quantizer_ = 0;
};

/// The size that the pit gets at best: what it asked for, but never more than the camera gives.
[[nodiscard]] Size live_size(Size asked, Size camera);

}  // namespace pitlink::car
