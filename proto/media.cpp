#include "proto/media.h"

#include "proto/fields.h"

namespace pitlink {
namespace {

constexpr std::uint8_t kPictureHeader = 32;
constexpr std::uint8_t kVoiceHeader = 14;

void put_size(FieldWriter& out, Size size) {
  out.put(static_cast<std::uint16_t>(size.width)).put(static_cast<std::uint16_t>(size.height));
}

Size get_size(FieldReader& in) { return {in.get<std::uint16_t>(), in.get<std::uint16_t>()}; }

bool sane(Size size) {
  return !size.empty() && Size{kMaxPictureSide, kMaxPictureSide}.covers(size);
}

std::uint16_t crc16(ByteView bytes) {
  unsigned crc = 0xFFFF;
  for (const unsigned byte : bytes) {
    crc ^= byte << 8;
    for (int bit = 0; bit < 8; ++bit)
      crc = (crc << 1 ^ ((crc & 0x8000) != 0 ? 0x1021 : 0)) & 0xFFFF;
  }
  return static_cast<std::uint16_t>(crc);
}

}  // namespace

void CodedPicture::write(Bytes& out) const {
  FieldWriter fields(out);
  fields.put(kPictureHeader)
      .put(static_cast<std::uint8_t>(codec))
      .put(static_cast<std::uint8_t>(key));
  fields.put(sequence).put(captured).put(capture_delay).put(encode_delay);
  put_size(fields, size);
  put_size(fields, shape);
  fields.put(static_cast<std::uint8_t>(camera)).put(data);
}

std::optional<CodedPicture> CodedPicture::read(ByteView message) {
  FieldReader in(message);
  const std::size_t header = in.get<std::uint8_t>();
  if (header < kPictureHeader || header >= message.size()) return std::nullopt;
  const CodedPicture picture{.codec = Codec{in.get<std::uint8_t>()},
                             .key = (in.get<std::uint8_t>() & 1) != 0,
                             .sequence = in.get<std::uint32_t>(),
                             .captured = in.time(),
                             .capture_delay = in.duration(),
                             .encode_delay = in.duration(),
                             .size = get_size(in),
                             .shape = get_size(in),
                             .camera = in.get<std::uint8_t>(),
                             .data = message.subspan(header)};
  const bool known_camera = picture.camera >= 1 && picture.camera <= kMaxCameras;
  return sane(picture.size) && sane(picture.shape) && known_camera ? std::optional(picture)
                                                                   : std::nullopt;
}

void CodedVoice::write(Bytes& out) const {
  FieldWriter(out)
      .put(kVoiceHeader)
      .put(static_cast<std::uint8_t>(codec))
      .put(call)
      .put(captured)
      .put(crc16(data))
      .put(data);
}

std::optional<CodedVoice> CodedVoice::read(ByteView message) {
  FieldReader in(message);
  const std::size_t header = in.get<std::uint8_t>();
  if (header < kVoiceHeader || header >= message.size()) return std::nullopt;
  const CodedVoice voice{.codec = Codec{in.get<std::uint8_t>()},
                         .call = in.get<std::uint16_t>(),
                         .captured = in.time(),
                         .data = message.subspan(header)};
  return in.get<std::uint16_t>() == crc16(voice.data) ? std::optional(voice) : std::nullopt;
}

}  // namespace pitlink
