#include "pit/share/rtc/sdp.h"

#include <fmt/ranges.h>
#include <gst/sdp/sdp.h>

#include <map>

#include "common/sys/error.h"
#include "common/sys/handle.h"

namespace pitlink::pit {
namespace {

constexpr const char* kPlayoutDelay = "http://www.webrtc.org/experiments/rtp-hdrext/playout-delay";

std::string in_capitals(std::string text) {
  for (auto& letter : text)
    letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  return text;
}

/// Lines such as "rtpmap:96 VP8/90000", by their number, and in capitals.
std::map<int, std::string> numbered_lines(const GstSDPMedia& media, const char* key) {
  std::map<int, std::string> lines;
  for (guint index = 0; const char* line = gst_sdp_media_get_attribute_val_n(&media, key, index);
       ++index) {
    const auto number = std::strtol(line, nullptr, 10);
    const char* rest = std::strchr(line, ' ');
    if (rest != nullptr && number > 0 && number < 128)
      lines[static_cast<int>(number)] = in_capitals(rest + 1);
  }
  return lines;
}

std::optional<int> number_of(const std::map<int, std::string>& lines, const std::string& start) {
  for (const auto& [number, line] : lines) {
    if (line.starts_with(in_capitals(start))) return number;
  }
  return std::nullopt;
}

/// Each profile is the first byte of a profile-level-id.
std::optional<int> h264_type(const GstSDPMedia& video,
                             std::initializer_list<std::string> profiles) {
  auto codecs = numbered_lines(video, "rtpmap");
  for (const auto& [type, parameters] : numbered_lines(video, "fmtp")) {
    const auto has = [&text = parameters](const std::string& part) {
      return text.find(part) != std::string::npos;
    };
    const auto is_profile = [&](const std::string& profile) {
      return has("PROFILE-LEVEL-ID=" + profile);
    };
    if (codecs[type].starts_with("H264/") && has("PACKETIZATION-MODE=1") &&
        std::ranges::any_of(profiles, is_profile))
      return type;
  }
  return std::nullopt;
}

std::string id_of(const GstSDPMedia& media, std::string_view kind) {
  const char* id = gst_sdp_media_get_attribute_val(&media, "mid");
  const char* found_kind = gst_sdp_media_get_media(&media);
  if (id == nullptr || found_kind == nullptr || found_kind != kind)
    fail("the offer must have video, and then audio");
  return id;
}

void choose_video_type(const GstSDPMedia& video, RtcOffer& offer) {
  // High, and the profiles that contain it.
  auto type = h264_type(video, {"64", "6E", "7A", "F4"});
  offer.takes_cars_h264 = type.has_value();
  // The pit's own stream is Constrained Baseline, which every profile contains.
  if (!type) type = h264_type(video, {"42", "4D"});
  if (!type) {
    offer.own_encoding = Encoding::kVp8;
    type = number_of(numbered_lines(video, "rtpmap"), "VP8/");
  }
  if (!type) fail("this browser takes neither H.264 nor VP8");
  offer.video_type = *type;
  const auto parameters = numbered_lines(video, "fmtp")[*type];
  constexpr std::string_view kProfileKey = "PROFILE-LEVEL-ID=";
  if (const auto at = parameters.find(kProfileKey); at != std::string::npos)
    offer.h264_profile = parameters.substr(at + kProfileKey.size(), 6);
}

}  // namespace

RtcOffer RtcOffer::parse(const std::string& sdp) {
  GstSDPMessage* parsed = nullptr;
  const auto result = gst_sdp_message_new_from_text(sdp.c_str(), &parsed);
  const Handle<GstSDPMessage, gst_sdp_message_free> message(parsed);
  if (result != GST_SDP_OK || gst_sdp_message_medias_len(parsed) != 2)
    fail("the offer must have video, and then audio");
  const auto& video = *gst_sdp_message_get_media(parsed, 0);
  const auto& voice = *gst_sdp_message_get_media(parsed, 1);
  RtcOffer offer{.video_id = id_of(video, "video"), .voice_id = id_of(voice, "audio")};

  const char* fingerprint = gst_sdp_media_get_attribute_val(&video, "fingerprint");
  if (fingerprint == nullptr)
    fingerprint = gst_sdp_message_get_attribute_val(parsed, "fingerprint");
  constexpr std::string_view kDigest = "SHA-256 ";
  if (fingerprint == nullptr || !in_capitals(fingerprint).starts_with(kDigest))
    fail("the offer must have a SHA-256 fingerprint");
  offer.fingerprint = in_capitals(fingerprint).substr(kDigest.size());

  choose_video_type(video, offer);
  const auto opus = number_of(numbered_lines(voice, "rtpmap"), "opus/");
  if (!opus) fail("this browser does not take Opus");
  offer.voice_type = *opus;
  // The short form of RTP's header extension has room for these numbers only.
  if (const auto id = number_of(numbered_lines(video, "extmap"), kPlayoutDelay); id <= 14)
    offer.playout_delay_id = id;
  return offer;
}

std::string RtcAnswer::to_sdp(const RtcOffer& offer) const {
  std::vector<std::string> lines{
      "v=0",        "o=- 1 1 IN IP4 0.0.0.0",
      "s=-",        "t=0 0",
      "a=ice-lite", fmt::format("a=group:BUNDLE {} {}", offer.video_id, offer.voice_id)};
  // Each is a stream of its own, or the browser would hold the picture back for the voice's buffer.
  const auto begin_section = [&](const char* kind, const std::string& id, int type,
                                 std::uint32_t source) {
    lines.insert(
        lines.end(),
        {fmt::format("m={} 9 UDP/TLS/RTP/SAVPF {}", kind, type), "c=IN IP4 0.0.0.0", "a=mid:" + id,
         "a=sendonly", "a=rtcp-mux", "a=setup:passive", "a=ice-ufrag:" + ice_name,
         "a=ice-pwd:" + ice_password, "a=fingerprint:sha-256 " + fingerprint,
         fmt::format("a=msid:{0} {0}", kind), fmt::format("a=ssrc:{} cname:{}", source, kind)});
  };
  const int type = offer.video_type;
  const bool h264 = offer.own_encoding == Encoding::kH264;
  begin_section("video", offer.video_id, type, kVideoSource);
  lines.push_back(fmt::format("a=rtpmap:{} {}/90000", type, h264 ? "H264" : "VP8"));
  if (h264)
    lines.push_back(
        fmt::format("a=fmtp:{} level-asymmetry-allowed=1;packetization-mode=1;profile-level-id={}",
                    type, offer.h264_profile));
  for (const char* feedback : {"nack", "nack pli"})
    lines.push_back(fmt::format("a=rtcp-fb:{} {}", type, feedback));
  if (offer.playout_delay_id)
    lines.push_back(fmt::format("a=extmap:{} {}", *offer.playout_delay_id, kPlayoutDelay));
  for (int number = 1; const auto& [address, port, tcp] : candidates) {
    const int priority = (tcp ? 1'000'000 : 2'000'000) - number;
    lines.push_back(fmt::format("a=candidate:{} 1 {} {} {} {} typ host{}", number++,
                                tcp ? "tcp" : "udp", priority, address, port,
                                tcp ? " tcptype passive" : ""));
  }
  lines.emplace_back("a=end-of-candidates");
  begin_section("audio", offer.voice_id, offer.voice_type, kVoiceSource);
  lines.push_back(fmt::format("a=rtpmap:{} opus/48000/2", offer.voice_type));
  return fmt::format("{}\r\n", fmt::join(lines, "\r\n"));
}

}  // namespace pitlink::pit
