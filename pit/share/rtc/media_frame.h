// A coded frame, cut into RTP payloads once for all of its viewers.
#pragma once

#include <memory>

#include "proto/units.h"

namespace pitlink::pit {

enum class Encoding : std::uint8_t {
  kCarsH264,  ///< As it came over the radio.
  kH264,      ///< The pit's own, as is the next.
  kVp8,
  kOpus,
};

constexpr std::uint32_t kVideoSource = 1;
constexpr std::uint32_t kVoiceSource = 2;

struct MediaFrame {
  Encoding encoding{};
  bool key = false;
  /// A picture's is its time of capture on the pit's clock, from which the page works out its age.
  std::uint32_t rtp_time = 0;
  /// None says that the car has stopped sending H.264.
  std::vector<Bytes> payloads;
};
using MediaFramePtr = std::shared_ptr<const MediaFrame>;

}  // namespace pitlink::pit
