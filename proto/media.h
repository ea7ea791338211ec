// The binary headers in front of coded pictures and voice. Each starts with its own length, so
// that it can grow.
#pragma once

#include <optional>

#include "proto/units.h"

namespace pitlink {

enum class Codec : std::uint8_t { kMpeg4 = 1, kJpeg = 2, kMp3 = 3, kOpus = 4, kH264 = 5 };

/// A video frame or a snapshot.
struct CodedPicture {
  Codec codec = Codec::kMpeg4;
  bool key = false;
  std::uint32_t sequence = 0;  ///< Of video: a hole means that a reference is missing.
  Time captured;
  Duration capture_delay{};  ///< From the sensor to the encoder.
  Duration encode_delay{};
  Size size;
  Size shape;  ///< The camera's size, whose proportions the picture is shown in.
  int camera = 1;
  ByteView data;

  void write(Bytes& out) const;
  [[nodiscard]] static std::optional<CodedPicture> read(ByteView message);
};

/// One frame of speech.
struct CodedVoice {
  Codec codec = Codec::kMp3;
  std::uint16_t call = 0;  ///< Rises each time that its sender starts to speak.
  Time captured;           ///< Of the first decoded sample, on the sender's clock.
  ByteView data;

  void write(Bytes& out) const;
  /// Empty, too, when the frame does not match its check: damaged speech decodes as a blast.
  [[nodiscard]] static std::optional<CodedVoice> read(ByteView message);
};

}  // namespace pitlink
