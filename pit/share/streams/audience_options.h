// Who is to get the live picture through the pit.
#pragma once

#include <optional>
#include <string>

#include "common/net/address.h"
#include "common/sys/machine.h"

namespace pitlink::pit {

struct AudienceOptions {
  std::string video_out;
  std::optional<Address> rtsp;
  std::string rtsp_password = environment("PITLINK_RTSP_PASSWORD");
  std::string publish;
  std::string publish_ca;  ///< The certificates to trust for rtmps://. Empty for the system's.
};

}  // namespace pitlink::pit
