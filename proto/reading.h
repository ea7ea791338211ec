// One thing that a sensor said: a CAN frame, or a sentence of the GPS receiver's.
#pragma once

#include <array>
#include <string>

#include "proto/fields.h"

namespace pitlink {

constexpr std::size_t kMaxBusName = 15;
constexpr std::size_t kMaxSentence = 250;

struct CanFrame {
  std::uint32_t id = 0;
  bool extended = false;
  bool remote = false;
  bool fd = false;
  bool fast = false;  ///< CAN FD's bit rate switch.
  std::uint8_t size = 0;
  std::array<std::uint8_t, 64> data{};

  [[nodiscard]] ByteView bytes() const { return ByteView(data).first(remote ? 0 : size); }
  /// As a DBC file writes it: bit 31 marks an extended one.
  [[nodiscard]] std::uint32_t full_id() const { return id | (extended ? 1U << 31 : 0); }
  bool operator==(const CanFrame&) const = default;
};

struct Reading {
  /// Since the outing began. It rises with each frame, and with each sentence, and so identifies
  /// it.
  Duration at{};
  std::string bus;
  CanFrame frame;
  std::string sentence;  ///< From "$" to the checksum. Empty for a CAN frame.

  [[nodiscard]] bool is_gps() const { return !sentence.empty(); }
  bool operator==(const Reading&) const = default;
};

/// Packs readings for the link, at about 14 bytes a frame. Not thread-safe.
class ReadingPacker {
 public:
  void add(const Reading& reading);
  [[nodiscard]] std::size_t size() const { return bytes_.size(); }
  /// What follows does not depend on what was taken.
  [[nodiscard]] Bytes take();

 private:
  [[nodiscard]] std::uint8_t slot_for(const std::string& bus);

  Bytes bytes_;
  Duration at_{};
  std::array<std::string, 8> buses_;
  std::size_t named_ = 0;
};

/// Gives the readings up to the first that is damaged. The bytes must outlive it.
class ReadingUnpacker {
 public:
  explicit ReadingUnpacker(ByteView packed) : in_(packed) {}

  /// Null at the end. It lives until the next call.
  [[nodiscard]] const Reading* next();

 private:
  [[nodiscard]] bool read_frame(std::uint8_t tag);
  [[nodiscard]] std::string_view read_text();

  FieldReader in_;
  Reading reading_;
  std::array<std::string, 8> buses_;
};

}  // namespace pitlink
