// Gives each of a camera's frames the form in which it is recorded: MPEG-4, H.264, or the camera's
// own H.264 as it came. For one thread.
#pragma once

#include "car/camera/camera_frame.h"
#include "car/config/config.h"
#include "car/store/record_rate.h"
#include "common/video/scaler.h"
#include "common/video/video_encoder.h"

namespace pitlink::car {

class RecordCoder {
 public:
  struct Job {
    const CameraFrame& frame;
    bool key = false;     ///< A camera's own stream takes no notice.
    bool capped = false;  ///< Within `record_bitrate`, rather than at constant quality.
  };
  struct Figures {
    Codec codec = Codec::kMpeg4;
    BitRate rate;
    int quantizer = 0;
    std::string encoder;
  };

  RecordCoder(const RecordConfig& config, H264Engine engine);

  /// The result's data lives until the next call, and no longer than the frame.
  [[nodiscard]] CodedPicture code(const Job& job);
  /// As of the last frame.
  [[nodiscard]] const Figures& figures() const { return figures_; }

 private:
  [[nodiscard]] std::optional<CodedPicture> pass_on(const CameraFrame& frame);
  [[nodiscard]] CodedPicture encode(const Job& job);

  RecordCodec codec_;
  int finest_quantizer_;
  RecordRate rate_;
  Scaler scaler_;
  VideoEncoder mpeg4_;
  H264Encoder h264_;
  std::optional<std::int64_t>
      passed_on_;  ///< The number of the camera's frame, if the last was one.
  Figures figures_;
};

}  // namespace pitlink::car
