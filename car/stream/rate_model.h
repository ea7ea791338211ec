// What the live picture's rate control and the recording's both assume of an encoder and the link.
#pragma once

namespace pitlink::car {

/// The rest of a bitrate's ceiling goes to packet headers and TLS.
constexpr double kShareOfCeiling = 0.96;

/// Fitted to dash-cam footage: bytes grow as pixels^0.75 / quantiser^0.85.
constexpr double kPixelPower = 0.75;
constexpr double kQuantizerPower = 0.85;

}  // namespace pitlink::car
