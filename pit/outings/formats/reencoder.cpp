#include "pit/outings/formats/reencoder.h"

#include "proto/fields.h"

namespace pitlink::pit {
namespace {

// Finer than anything that is recorded, so that the second coding does not show.
constexpr int kReencodeQuantizer = 3;
constexpr Duration kReencodeKeyInterval = 1s;

/// Matroska wants a length before each of H.264's units, where the encoder puts a start code.
Bytes with_lengths(ByteView frame) {
  constexpr std::array<std::uint8_t, 3> kStartCode{0, 0, 1};
  Bytes units;
  for (auto code = std::ranges::search(frame, kStartCode); !code.empty();) {
    const ByteView rest(code.end(), frame.end());
    code = std::ranges::search(rest, kStartCode);
    ByteView unit(rest.begin(), code.begin());
    while (!unit.empty() && unit.back() == 0) unit = unit.first(unit.size() - 1);
    FieldWriter(units).put(static_cast<std::uint32_t>(unit.size())).put(unit);
  }
  return units;
}

}  // namespace

AVPacket* Reencoder::picture_at(Duration at) {
  auto frame = footage_.at(at);
  if (!frame || frame->at != at || at <= last_at_) return nullptr;
  last_at_ = at;
  frame->picture.captured = Time(at);
  const bool key = !key_at_ || at - *key_at_ >= kReencodeKeyInterval;
  const auto coded =
      codec_ == Codec::kH264
          ? h264_.encode(frame->picture, {.quantizer = kReencodeQuantizer, .key = key})
          : mpeg4_.encode(frame->picture, kReencodeQuantizer, key);
  if (coded.key) key_at_ = at;
  fill_packet(*packet_, codec_ == Codec::kH264 ? ByteView(with_lengths(coded.data)) : coded.data);
  packet_->flags = coded.key ? AV_PKT_FLAG_KEY : 0;
  return packet_.get();
}

}  // namespace pitlink::pit
