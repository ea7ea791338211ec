// Sends JPEG snapshots at the pit's interval, or one on request. For one thread.
#pragma once

#include "car/camera/camera_frame.h"
#include "car/camera/frame_pacer.h"
#include "common/net/channel.h"
#include "common/video/jpeg_encoder.h"
#include "common/video/scaler.h"
#include "proto/settings.h"

namespace pitlink::car {

class LiveSnapshots {
 public:
  explicit LiveSnapshots(Channel& channel) : channel_(channel) {}

  /// The snapshot, if one was sent. Its data lives until the next call.
  std::optional<CodedPicture> offer(const CameraFrame& frame, const Settings& settings);

  /// The next offer starts afresh, with a snapshot at once.
  void stop() { settings_ = {}; }

 private:
  Channel& channel_;
  FramePacer pacer_;
  Scaler scaler_;
  JpegEncoder encoder_;
  Bytes message_;
  Settings settings_;
  int resumptions_ = -1;
  bool owed_ = false;
  bool on_its_way_ = false;
  int quality_ = 0;
  Time paid_at_;
};

}  // namespace pitlink::car
