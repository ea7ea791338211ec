#include "pit/share/streams/rtsp_viewer.h"

#include <fmt/format.h>

namespace pitlink::pit {
namespace {

constexpr std::size_t kMostVideoBytes = 256 << 10;
constexpr std::size_t kMostVoiceBytes = 4 << 10;

std::string maker_of(GstElement* pipeline, const char* name) {
  const Handle<GstElement, gst_object_unref> element(gst_bin_get_by_name(GST_BIN(pipeline), name));
  return GST_OBJECT_NAME(gst_element_get_factory(element.get()));
}

/// GStreamer 1.22's MPEG-4 and MP3 packers push empty lists of packets, which crash its RTSP
/// server.
void drop_empty_lists(GstElement* pipeline, const char* name) {
  const Handle<GstElement, gst_object_unref> packer(gst_bin_get_by_name(GST_BIN(pipeline), name));
  const Handle<GstPad, gst_object_unref> outlet(gst_element_get_static_pad(packer.get(), "src"));
  gst_pad_add_probe(
      outlet.get(), GST_PAD_PROBE_TYPE_BUFFER_LIST,
      [](GstPad*, GstPadProbeInfo* info, void*) {
        return gst_buffer_list_length(gst_pad_probe_info_get_buffer_list(info)) == 0
                   ? GST_PAD_PROBE_DROP
                   : GST_PAD_PROBE_OK;
      },
      nullptr, nullptr);
}

const char* packer_for(Codec codec) {
  switch (codec) {
    case Codec::kH264: return "rtph264pay";
    case Codec::kMp3: return "rtpmpapay";
    case Codec::kOpus: return "rtpopuspay";
    default: return "rtpmp4vpay";
  }
}

}  // namespace

std::string rtsp_pipeline(RtspCodecs codecs) {
  const bool opus = codecs.voice == Codec::kOpus;
  return fmt::format(
      "( appsrc name=video is-live=true format=time caps={} ! {} name=pay0 pt=96 "
      "{} "
      "appsrc name=voice is-live=true format=time caps={} ! {} name=pay1 {} )",
      codecs.video == Codec::kH264 ? "video/x-h264,stream-format=byte-stream,alignment=au"
                                   : "video/mpeg,mpegversion=4,systemstream=false",
      packer_for(codecs.video),
      // MPEG-4's packer would strip the headers from key frames; H.264's would repeat them in
      // mid-frame. MPEG-4's would also hold small frames back until they fill a packet.
      codecs.video == Codec::kH264 ? "" : "config-interval=-1 max-ptime=0",
      opus ? "audio/x-opus,channel-mapping-family=0,channels=1,rate=48000"
           : "audio/mpeg,mpegversion=1",
      packer_for(codecs.voice), opus ? "pt=97" : "max-ptime=1");
}

RtspViewer::RtspViewer(GstElement* pipeline)
    : pipeline_(GST_ELEMENT(gst_object_ref(pipeline))),
      rtsp_names_(maker_of(pipeline, "pay0") + maker_of(pipeline, "pay1")) {
  for (const char* packer : {"pay0", "pay1"}) drop_empty_lists(pipeline, packer);
  video_.source.reset(gst_bin_get_by_name(GST_BIN(pipeline), "video"));
  voice_.source.reset(gst_bin_get_by_name(GST_BIN(pipeline), "voice"));
}

std::string RtspViewer::names_for(RtspCodecs codecs) {
  return std::string(packer_for(codecs.video)) + packer_for(codecs.voice);
}

bool RtspViewer::feed(const Backlog& backlog) {
  const auto frame = video_.has_room(kMostVideoBytes) ? backlog.next(place_) : nullptr;
  if (frame) video_.push(frame);
  return frame != nullptr;
}

void RtspViewer::feed_voice(const SharedFramePtr& frame) {
  if (voice_.has_room(kMostVoiceBytes)) voice_.push(frame);
}

bool RtspViewer::Inlet::has_room(std::size_t most_bytes) const {
  // A pipeline has its time 0 once it has been started.
  return gst_element_get_base_time(source.get()) != 0 &&
         gst_app_src_get_current_level_bytes(GST_APP_SRC(source.get())) < most_bytes;
}

void RtspViewer::Inlet::push(const SharedFramePtr& frame) {
  auto* buffer = gst_buffer_new_wrapped_full(
      GST_MEMORY_FLAG_READONLY, const_cast<std::uint8_t*>(frame->data.data()), frame->data.size(),
      0, frame->data.size(), new SharedFramePtr(frame),
      [](void* holder) { delete static_cast<SharedFramePtr*>(holder); });
  // GStreamer's clock is the monotonic one too. What is from before time 0 is shown in a rush.
  const Time origin{Duration(gst_element_get_base_time(source.get()) / 1000)};
  last_at = std::max({frame->captured - origin, last_at + 1ms, 0us});
  GST_BUFFER_PTS(buffer) = GST_BUFFER_DTS(buffer) =
      static_cast<GstClockTime>(last_at.count()) * 1000;
  gst_app_src_push_buffer(GST_APP_SRC(source.get()), buffer);
}

}  // namespace pitlink::pit
