#include "common/video/bitstream.h"

#include <algorithm>

namespace pitlink {
namespace {

/// Where the first start code lies whose next byte is wanted, or the frame's size.
template <typename Wanted>
std::size_t find_start_code(ByteView frame, Wanted wanted) {
  for (std::size_t at = 0; at + 4 <= frame.size(); ++at) {
    if (frame[at] == 0 && frame[at + 1] == 0 && frame[at + 2] == 1 && wanted(frame[at + 3]))
      return at;
  }
  return frame.size();
}

bool is_slice(std::uint8_t unit) { return (unit & 31) >= 1 && (unit & 31) <= 5; }

}  // namespace

ByteView stream_headers(Codec codec, ByteView frame) {
  if (codec != Codec::kH264) {
    const auto end =
        find_start_code(frame, [](std::uint8_t code) { return code == 0xB3 || code == 0xB6; });
    return frame.first(end == frame.size() ? 0 : end);
  }
  const auto before = frame.first(find_start_code(frame, is_slice));
  const auto is_sequence_set = [](std::uint8_t unit) { return (unit & 31) == 7; };
  return find_start_code(before, is_sequence_set) < before.size() ? before : ByteView();
}

bool holds_h264_picture(ByteView frame) { return find_start_code(frame, is_slice) < frame.size(); }

bool is_h264_key_frame(ByteView frame) {
  const auto at = find_start_code(frame, is_slice);
  return at < frame.size() && (frame[at + 3] & 31) == 5;
}

}  // namespace pitlink
