// Reads a browser's offer to receive picture and voice, and writes the answer.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pit/share/rtc/media_frame.h"

namespace pitlink::pit {

struct RtcOffer {
  std::string fingerprint;  ///< Of the browser's certificate.
  std::string video_id;
  std::string voice_id;
  Encoding own_encoding = Encoding::kH264;  ///< What the pit encodes for this browser.
  bool takes_cars_h264 = false;             ///< The car's is of the High profile.
  std::string h264_profile;
  int video_type = 0;  ///< RTP's payload type, as is the next.
  int voice_type = 0;
  std::optional<int> playout_delay_id;

  /// Throws unless it offers video and then audio, in codecs that the pit has.
  [[nodiscard]] static RtcOffer parse(const std::string& sdp);
};

struct RtcAnswer {
  struct Candidate {
    std::string address;
    std::uint16_t port = 0;
    bool tcp = false;
  };

  std::string ice_name;
  std::string ice_password;
  std::string fingerprint;
  std::vector<Candidate> candidates;

  [[nodiscard]] std::string to_sdp(const RtcOffer& offer) const;
};

}  // namespace pitlink::pit
