// What each packet ID carries, and the priority that follows from it. See docs/protocol.md.
#pragma once

#include <cstddef>
#include <cstdint>

namespace pitlink {

enum class Id : std::uint16_t {
  kGreeting = 0,
  kAcknowledge = 1,
  kRetransmit = 2,
  kGivenUp = 3,
  kFarewell = 4,
  kProbe = 5,
  kProbeReply = 6,
  kSettings = 16,
  kApplied = 17,
  kStatus = 18,
  kCommand = 19,
  kOuting = 20,
  kCopyRequest = 21,
  kCameraControls = 22,
  kSensorLog = 23,
  kSensorsNow = 24,
  kSensorReceipt = 25,
  kWarnings = 26,
  kAddresses = 27,
  kWantedFrames = 28,
  kStatusChange = 29,
  kLayoutNotice = 30,
  kLayoutRequest = 31,
  kThinReadings = 49150,
  kRadioCheck = 49151,
  kVoice = 49152,
  kImage = 49153,
  kVideo = 49154,
  kInset = 49155,
  kCopyReply = 61440,
  kSensorBacklog = 61441,
  kLayoutPiece = 61442,
};

/// The low priority is split in two: its last IDs get only what pictures leave.
enum class Priority : std::uint8_t { kHigh, kMedium, kLow, kSpare };
constexpr std::size_t kPriorities = 4;

constexpr Priority priority_of(Id id) {
  const auto value = static_cast<std::uint16_t>(id);
  if (value <= 32768) return Priority::kHigh;
  if (value <= 49152) return Priority::kMedium;
  return value < 61440 ? Priority::kLow : Priority::kSpare;
}

/// Link packets run the connection itself. They use up no number and are never resent.
constexpr bool is_link_packet(Id id) { return static_cast<std::uint16_t>(id) < 16; }

constexpr std::size_t max_message_size(Id id) {
  if (is_link_packet(id)) return 4096;
  return priority_of(id) >= Priority::kLow ? std::size_t{8} << 20 : std::size_t{1} << 20;
}

}  // namespace pitlink
