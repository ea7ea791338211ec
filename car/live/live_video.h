// Turns a camera's frames into as much video as the link and the board can take now. For one
// thread.
#pragma once

#include <atomic>

#include "car/camera/camera_frame.h"
#include "car/camera/frame_pacer.h"
#include "car/live/encoder_load.h"
#include "car/live/rate_control.h"
#include "car/stream/picture_sender.h"
#include "common/net/channel.h"
#include "common/sys/guarded.h"
#include "common/video/h264_encoder.h"
#include "common/video/scaler.h"
#include "common/video/video_encoder.h"

namespace pitlink::car {

class LiveVideo {
 public:
  struct Job {
    const CameraFrame& frame;
    const Settings& settings;
    bool sending = false;  ///< False when the frame is only for the recording.
    bool key = false;
    double share = 1;  ///< Of the link and of the bitrate.
  };
  struct Figures {
    std::int64_t skipped_for_link = 0;
    std::int64_t skipped_for_budget = 0;
    int quantizer = 0;
    std::string encoder;
    Size stepped_down_to;  ///< Empty while the board keeps up.
  };

  explicit LiveVideo(Channel& channel, Id id = Id::kVideo, H264Engine engine = H264Engine::kAuto)
      : channel_(channel), sender_(std::make_shared<PictureSender>(channel, id)), h264_(engine) {}

  /// The frame, unless it was skipped. Its data lives until the next call.
  std::optional<CodedPicture> offer(const Job& job);
  /// The next offer starts with a key frame.
  void stop() { was_sending_ = false; }

  // These are for any thread.
  /// False for a frame that `offer` would skip to keep to this rate.
  [[nodiscard]] bool wants(Time captured, double fps, double camera_fps) const;
  /// The next frame is wanted, however slow the rate.
  void restart_pacing() { pacer_.set({}); }
  /// The pit could not decode this frame.
  void request_key_frame(std::uint32_t sequence) { sender_->request_key_frame(sequence); }
  [[nodiscard]] const std::shared_ptr<PictureSender>& sender() const { return sender_; }
  [[nodiscard]] Figures figures() const { return figures_.get(); }

 private:
  [[nodiscard]] bool is_due(Time captured, double fps, double camera_fps) const;
  void follow_changes(const Job& job, const LinkState& link);
  [[nodiscard]] std::optional<RateControl::Plan> plan(const Job& job, const LinkState& link);
  /// Corrects the plan to what the encoder really did.
  [[nodiscard]] CodedPicture encode(const Job& job, RateControl::Plan& plan);

  Channel& channel_;
  std::shared_ptr<PictureSender> sender_;
  Guarded<FramePacer> pacer_;
  RateControl rate_;
  EncoderLoad load_;
  Scaler scaler_;
  VideoEncoder mpeg4_{VideoEncoder::Cores::kAll};
  H264Encoder h264_;

  Settings settings_;
  std::atomic<int> resumptions_ = -1;
  bool was_sending_ = false;
  std::atomic<bool> key_due_ = true;
  Time key_at_;
  Guarded<Figures> figures_;
};

/// The size that the pit gets at best: what it asked for, but never more than the camera gives.
[[nodiscard]] Size live_size(const Settings& asked, Size camera);

}  // namespace pitlink::car
