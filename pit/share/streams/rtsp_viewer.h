// One viewer's own GStreamer pipeline, so that a slow one skips alone. For one thread.
#pragma once

#include <gst/app/gstappsrc.h>

#include <string>

#include "common/sys/handle.h"
#include "pit/share/streams/backlog.h"

namespace pitlink::pit {

/// RTSP names its codecs once, at the start.
struct RtspCodecs {
  Codec video = Codec::kMpeg4;
  Codec voice = Codec::kMp3;

  bool operator==(const RtspCodecs&) const = default;
};

/// In gst-launch's words. It only packs what it is given.
[[nodiscard]] std::string rtsp_pipeline(RtspCodecs codecs);

class RtspViewer {
 public:
  /// `pipeline` was made by `rtsp_pipeline`.
  explicit RtspViewer(GstElement* pipeline);

  /// Passes on one frame, if there is one and the viewer has room. False when there was none.
  bool feed(const Backlog& backlog);
  void feed_voice(const SharedFramePtr& frame);

  [[nodiscard]] bool fits(RtspCodecs codecs) const { return rtsp_names_ == names_for(codecs); }
  [[nodiscard]] bool uses(const GstElement* pipeline) const { return pipeline == pipeline_.get(); }

 private:
  struct Inlet {
    Handle<GstElement, gst_object_unref> source;
    Duration last_at = -1h;

    [[nodiscard]] bool has_room(std::size_t most_bytes) const;
    void push(const SharedFramePtr& frame);
  };

  [[nodiscard]] static std::string names_for(RtspCodecs codecs);

  Handle<GstElement, gst_object_unref> pipeline_;
  Inlet video_;
  Inlet voice_;
  std::string rtsp_names_;
  std::int64_t place_ = 0;
};

}  // namespace pitlink::pit
