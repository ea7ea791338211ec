#include "pit/share/streams/rtsp_listener.h"

#include "common/sys/error.h"
#include "common/sys/worker.h"

namespace pitlink::pit {
namespace {

constexpr const char* kRtspUser = "team";
constexpr int kRtspThreads = 16;
// Each takes some thirty of the descriptors that the pit also records with.
constexpr int kMostViewers = 20;
constexpr unsigned kMostConnections = 60;
// What the kernel may hold for each viewer over UDP: a key frame or two.
constexpr unsigned kSocketBytes = 1 << 20;

template <typename T>
using Object = Handle<T, g_object_unref>;
using Element = Handle<GstElement, gst_object_unref>;

void require_plugins() {
  gst_init(nullptr, nullptr);
  for (const char* name : {"appsrc", "rtpbin", "rtpmp4vpay", "multiudpsink"}) {
    if (!Handle<GstElementFactory, gst_object_unref>(gst_element_factory_find(name)))
      fail("--rtsp needs GStreamer's {} (install gstreamer1.0-plugins-base and -good)", name);
  }
}

}  // namespace

RtspListener::RtspListener(const Address& address, const std::string& password, Handlers handlers)
    : handlers_(std::move(handlers)) {
  require_plugins();
  context_.reset(g_main_context_new());
  factory_.reset(gst_rtsp_media_factory_new());
  server_.reset(gst_rtsp_server_new());
  if (!address.host.empty()) gst_rtsp_server_set_address(server_.get(), address.host.c_str());
  gst_rtsp_server_set_service(server_.get(), std::to_string(address.port).c_str());
  gst_rtsp_server_set_backlog(server_.get(), 64);
  gst_rtsp_thread_pool_set_max_threads(
      Object<GstRTSPThreadPool>(gst_rtsp_server_get_thread_pool(server_.get())).get(),
      kRtspThreads);
  gst_rtsp_media_factory_set_launch(factory_.get(), rtsp_pipeline({}).c_str());
  gst_rtsp_media_factory_set_buffer_size(factory_.get(), kSocketBytes);
  gst_rtsp_media_factory_set_protocols(
      factory_.get(),
      static_cast<GstRTSPLowerTrans>(GST_RTSP_LOWER_TRANS_UDP | GST_RTSP_LOWER_TRANS_TCP));
  gst_rtsp_mount_points_add_factory(
      Object<GstRTSPMountPoints>(gst_rtsp_server_get_mount_points(server_.get())).get(), "/live",
      GST_RTSP_MEDIA_FACTORY(g_object_ref(factory_.get())));
  if (!password.empty()) require_password(password);
  connect_signals();

  GError* error = nullptr;
  const Handle<GSource, g_source_unref> source(
      gst_rtsp_server_create_source(server_.get(), nullptr, &error));
  const Handle<GError, g_error_free> failure(error);
  if (!source)
    fail("--rtsp: cannot listen on {}: {}", to_string(address), failure ? failure->message : "");
  g_source_attach(source.get(), context_.get());
  thread_ = start_worker("rtsp", [this](const std::stop_token& stop) {
    // GStreamer's threads inherit this.
    yield_to_live_work();
    const std::stop_callback wake(stop, [this] { g_main_context_wakeup(context_.get()); });
    const Object<GstRTSPSessionPool> sessions(gst_rtsp_server_get_session_pool(server_.get()));
    const Handle<GSource, g_source_unref> timer(g_timeout_source_new_seconds(2));
    g_source_set_callback(
        timer.get(),
        [](void* pool) -> gboolean {
          gst_rtsp_session_pool_cleanup(static_cast<GstRTSPSessionPool*>(pool));
          return G_SOURCE_CONTINUE;
        },
        sessions.get(), nullptr);
    g_source_attach(timer.get(), context_.get());
    while (!stop.stop_requested()) g_main_context_iteration(context_.get(), TRUE);
  });
}

RtspListener::~RtspListener() {
  open_ = false;
  thread_ = {};
  dismiss_all();
  // Waits for the viewers' threads, which call the handlers.
  gst_rtsp_thread_pool_cleanup();
}

void RtspListener::offer(RtspCodecs codecs) {
  gst_rtsp_media_factory_set_launch(factory_.get(), rtsp_pipeline(codecs).c_str());
  if (open_.exchange(true)) dismiss_all();
}

void RtspListener::dismiss_all() {
  gst_rtsp_server_client_filter(
      server_.get(), [](GstRTSPServer*, GstRTSPClient*, void*) { return GST_RTSP_FILTER_REMOVE; },
      nullptr);
  gst_rtsp_session_pool_filter(
      Object<GstRTSPSessionPool>(gst_rtsp_server_get_session_pool(server_.get())).get(),
      [](GstRTSPSessionPool*, GstRTSPSession*, void*) { return GST_RTSP_FILTER_REMOVE; }, nullptr);
}

void RtspListener::require_password(const std::string& password) {
  const Object<GstRTSPAuth> guard(gst_rtsp_auth_new());
  auto* token =
      gst_rtsp_token_new(GST_RTSP_TOKEN_MEDIA_FACTORY_ROLE, G_TYPE_STRING, kRtspUser, nullptr);
  // Basic authentication would send the password as it is.
  gst_rtsp_auth_set_supported_methods(guard.get(), GST_RTSP_AUTH_DIGEST);
  gst_rtsp_auth_add_digest(guard.get(), kRtspUser, password.c_str(), token);
  gst_rtsp_token_unref(token);
  gst_rtsp_server_set_auth(server_.get(), guard.get());
  gst_rtsp_media_factory_add_role(factory_.get(), kRtspUser, GST_RTSP_PERM_MEDIA_FACTORY_ACCESS,
                                  G_TYPE_BOOLEAN, TRUE, GST_RTSP_PERM_MEDIA_FACTORY_CONSTRUCT,
                                  G_TYPE_BOOLEAN, TRUE, nullptr);
}

void RtspListener::connect_signals() {
  constexpr auto kOnDescribe = +[](GstRTSPClient*, GstRTSPContext*, RtspListener* self) {
    return self->open_ && self->viewers_ < kMostViewers ? GST_RTSP_STS_OK
                                                        : GST_RTSP_STS_SERVICE_UNAVAILABLE;
  };
  // A viewer that was killed never ends its session, whose pipeline would run on for a minute.
  constexpr auto kOnClosed = +[](GstRTSPClient* client, void*) {
    const Object<GstRTSPSessionPool> pool(gst_rtsp_client_get_session_pool(client));
    auto* sessions = gst_rtsp_client_session_filter(client, nullptr, nullptr);
    for (const auto* each = sessions; each != nullptr; each = each->next)
      gst_rtsp_session_pool_remove(pool.get(), GST_RTSP_SESSION(each->data));
    g_list_free_full(sessions, g_object_unref);
  };
  constexpr auto kOnClient = +[](GstRTSPServer* server, GstRTSPClient* client, RtspListener* self) {
    auto* clients = gst_rtsp_server_client_filter(server, nullptr, nullptr);
    if (g_list_length(clients) >= kMostConnections)
      g_socket_shutdown(gst_rtsp_connection_get_read_socket(gst_rtsp_client_get_connection(client)),
                        TRUE, TRUE, nullptr);
    g_list_free_full(clients, g_object_unref);
    g_signal_connect(client, "pre-describe-request", G_CALLBACK(kOnDescribe), self);
    g_signal_connect(client, "closed", G_CALLBACK(kOnClosed), nullptr);
  };
  constexpr auto kOnLeft = +[](GstRTSPMedia* media, RtspListener* self) {
    --self->viewers_;
    self->handlers_.on_left(Element(gst_rtsp_media_get_element(media)).get());
  };
  constexpr auto kOnJoined = +[](GstRTSPMediaFactory*, GstRTSPMedia* media, RtspListener* self) {
    g_signal_connect(media, "unprepared", G_CALLBACK(kOnLeft), self);
    ++self->viewers_;
    self->handlers_.on_joined(Element(gst_rtsp_media_get_element(media)).get());
  };
  g_signal_connect(server_.get(), "client-connected", G_CALLBACK(kOnClient), this);
  g_signal_connect(factory_.get(), "media-configure", G_CALLBACK(kOnJoined), this);
}

}  // namespace pitlink::pit
