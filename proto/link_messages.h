// The messages that only several links, or a thin one, call for.
#pragma once

#include <string>

#include "proto/reading.h"

namespace pitlink {

/// From the car: where else it can be reached, at the same port.
[[nodiscard]] std::string addresses_message(const std::vector<std::string>& addresses);
[[nodiscard]] std::vector<std::string> parse_addresses(std::string_view message);

/// The frames that hold a signal on show. On a thin link the car sends no others.
struct WantedFrame {
  /// A turn has room for these beside the voice.
  static constexpr std::size_t kMost = 22;

  std::uint32_t full_id = 0;
  std::size_t size = 64;  ///< The frame is cut off after its last wanted byte.
  /// Of a multiplexed signal: the bits of the data that select it, and what they must be.
  Bytes mask;
  Bytes value;

  [[nodiscard]] bool selects(const CanFrame& frame) const;
  bool operator==(const WantedFrame&) const = default;
};

[[nodiscard]] std::string to_message(const std::vector<WantedFrame>& wanted);
[[nodiscard]] std::vector<WantedFrame> parse_wanted_frames(std::string_view message);

/// The members of one JSON object that differ from another's, with null for those that are gone.
[[nodiscard]] std::string json_change(std::string_view before, std::string_view after);
[[nodiscard]] std::string with_json_change(std::string_view before, std::string_view change);

}  // namespace pitlink
