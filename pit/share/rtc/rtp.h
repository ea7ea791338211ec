// RTP packets going out, and what a browser's RTCP asks for.
#pragma once

#include <optional>

#include "pit/share/rtc/media_frame.h"

namespace pitlink::pit {

/// From Annex B, by RFC 6184.
[[nodiscard]] std::vector<Bytes> h264_payloads(ByteView frame);
/// By RFC 7741.
[[nodiscard]] std::vector<Bytes> vp8_payloads(ByteView frame);

struct RtpHeader {
  int type = 0;
  bool marker = false;
  std::uint16_t sequence = 0;
  std::uint32_t time = 0;
  std::uint32_t source = 0;
  /// Tells the browser to show each picture as soon as it can, with no buffer.
  std::optional<int> playout_delay_id;

  [[nodiscard]] Bytes packet_with(ByteView payload) const;
};

/// About the video.
struct Feedback {
  bool wants_key_frame = false;
  std::vector<std::uint16_t> missing;

  [[nodiscard]] static Feedback read(ByteView rtcp);
};

}  // namespace pitlink::pit
