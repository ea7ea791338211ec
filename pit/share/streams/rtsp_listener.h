// Answers RTSP requests for /live, on threads of GStreamer's. Any thread.
#pragma once

#include <gst/rtsp-server/rtsp-server.h>

#include <atomic>
#include <functional>
#include <thread>

#include "common/net/address.h"
#include "pit/share/streams/rtsp_viewer.h"

namespace pitlink::pit {

class RtspListener {
 public:
  struct Handlers {
    std::function<void(GstElement* pipeline)> on_joined;
    std::function<void(GstElement* pipeline)> on_left;
  };

  /// Throws when it cannot listen. Without a password, anyone may watch.
  RtspListener(const Address& address, const std::string& password, Handlers handlers);
  RtspListener(const RtspListener&) = delete;
  RtspListener& operator=(const RtspListener&) = delete;
  ~RtspListener();

  /// Until this is called, viewers are told to come back later. Those who are watching are sent
  /// away, since their codecs were fixed when they joined.
  void offer(RtspCodecs codecs);

 private:
  void require_password(const std::string& password);
  void connect_signals();
  void dismiss_all();

  Handlers handlers_;
  std::atomic<bool> open_ = false;
  std::atomic<int> viewers_ = 0;
  Handle<GMainContext, g_main_context_unref> context_;
  Handle<GstRTSPMediaFactory, g_object_unref> factory_;
  Handle<GstRTSPServer, g_object_unref> server_;
  std::jthread thread_;
};

}  // namespace pitlink::pit
