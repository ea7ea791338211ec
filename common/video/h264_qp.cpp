// The fields and their order are those of ITU-T H.264, sections 7.3.2.1, 7.3.2.2 and 7.3.3.
#include "common/video/h264_qp.h"

#include <algorithm>
#include <array>

namespace pitlink {
namespace {

/// The bits of one NAL unit. After its end or a refusal it stays failed, and reads zeros.
class UnitBits {
 public:
  /// The first unit in `stream` whose type lies in that range.
  UnitBits(ByteView stream, int lowest_type, int highest_type) {
    for (std::size_t at = 3; at < stream.size(); ++at) {
      const int type = stream[at] & 31;
      if (stream[at - 3] != 0 || stream[at - 2] != 0 || stream[at - 1] != 1 || type < lowest_type ||
          type > highest_type)
        continue;
      bytes_ = stream.subspan(at);
      return;
    }
  }

  bool flag() {
    const auto byte = position_ / 8;
    // A 3 after two zeros is there only to prevent a start code.
    if (position_ % 8 == 0 && byte >= 2 && byte < bytes_.size() && bytes_[byte] == 3 &&
        bytes_[byte - 1] == 0 && bytes_[byte - 2] == 0)
      position_ += 8;
    refuse_if(position_ / 8 >= bytes_.size());
    if (failed_) return false;
    const bool bit = (bytes_[position_ / 8] >> (7 - position_ % 8) & 1) != 0;
    ++position_;
    return bit;
  }

  int bits(int count) {
    refuse_if(count > kLongestNumber);
    int value = 0;
    for (; count > 0 && !failed_; --count) value = 2 * value + (flag() ? 1 : 0);
    return value;
  }

  /// Exp-Golomb, as is the next.
  int number() {
    int zeros = 0;
    while (!flag() && !failed_) refuse_if(++zeros > kLongestNumber);
    return failed_ ? 0 : (1 << zeros) - 1 + bits(zeros);
  }

  int signed_number() {
    const int code = number();
    return code % 2 == 1 ? (code + 1) / 2 : -code / 2;
  }

  void skip_numbers(int count) {
    for (; count > 0 && !failed_; --count) number();
  }

  void refuse_if(bool refused) { failed_ = failed_ || refused; }
  [[nodiscard]] bool failed() const { return failed_; }

 private:
  static constexpr int kLongestNumber = 24;

  ByteView bytes_;
  std::size_t position_ = 0;
  bool failed_ = false;
};

/// What the two sets of parameters say about the layout of a slice's header.
struct SliceLayout {
  int frame_number_bits = 0;
  int order_bits = 0;  ///< 0 where the order follows from the frame's number.
  bool cabac = false;
  bool has_bottom_order = false;
  bool has_redundant_count = false;
  int base_qp = 0;
};

void skip_scaling_lists(UnitBits& sps) {
  for (int list = 0; list < 8; ++list) {
    if (!sps.flag()) continue;
    int scale = 8;
    for (int left = list < 6 ? 16 : 64; left > 0 && scale != 0; --left)
      scale = (scale + sps.signed_number()) & 255;
  }
}

void read_sequence_set(UnitBits& sps, SliceLayout& layout) {
  sps.bits(8);
  const int profile = sps.bits(8);
  sps.bits(16);  // Constraints and level.
  sps.number();
  if (profile >= 100) {
    sps.refuse_if(sps.number() != 1);  // Only 4:2:0.
    sps.skip_numbers(2);               // Bit depths.
    sps.flag();
    if (sps.flag()) skip_scaling_lists(sps);
  }
  layout.frame_number_bits = sps.number() + 4;
  const int order_type = sps.number();
  sps.refuse_if(order_type == 1);
  if (order_type == 0) layout.order_bits = sps.number() + 4;
  sps.number();
  sps.flag();
  sps.skip_numbers(2);         // The size.
  sps.refuse_if(!sps.flag());  // Only whole frames.
}

void read_picture_set(UnitBits& pps, SliceLayout& layout) {
  pps.bits(8);
  pps.skip_numbers(2);
  layout.cabac = pps.flag();
  layout.has_bottom_order = pps.flag();
  pps.refuse_if(pps.number() != 0);  // Slice groups.
  pps.skip_numbers(2);
  pps.refuse_if(pps.flag());  // Weights.
  pps.bits(2);
  layout.base_qp = 26 + pps.signed_number();
  pps.skip_numbers(2);
  pps.bits(2);
  layout.has_redundant_count = pps.flag();
}

void skip_reference_list(UnitBits& slice) {
  if (slice.flag()) slice.number();
  if (!slice.flag()) return;
  while (slice.number() != 3 && !slice.failed()) slice.number();
}

void skip_reference_marking(UnitBits& slice) {
  if (!slice.flag()) return;
  constexpr std::array kArguments{0, 1, 1, 2, 1, 0, 1};
  for (int operation = slice.number(); operation != 0; operation = slice.number())
    slice.skip_numbers(kArguments.at(std::min(operation, 6)));
}

}  // namespace

std::optional<int> h264_qp(ByteView headers, ByteView frame) {
  UnitBits sps(headers, 7, 7);
  UnitBits pps(headers, 8, 8);
  UnitBits slice(frame, 1, 5);
  SliceLayout layout;
  read_sequence_set(sps, layout);
  read_picture_set(pps, layout);

  const bool is_reference = slice.bits(3) != 0;
  const bool key = slice.bits(5) == 5;
  slice.number();
  const int kind = slice.number() % 5;
  const bool predicted = kind == 0;
  slice.refuse_if(!predicted && kind != 2);
  slice.number();
  slice.bits(layout.frame_number_bits);
  if (key) slice.number();
  slice.bits(layout.order_bits);
  if (layout.order_bits > 0 && layout.has_bottom_order) slice.number();
  if (layout.has_redundant_count) slice.number();
  if (predicted) skip_reference_list(slice);
  if (key) slice.bits(2);
  if (is_reference && !key) skip_reference_marking(slice);
  if (predicted && layout.cabac) slice.number();
  const int qp = layout.base_qp + slice.signed_number();
  const bool sound = !sps.failed() && !pps.failed() && !slice.failed() && qp >= 0 && qp <= 51;
  return sound ? std::optional(qp) : std::nullopt;
}

}  // namespace pitlink
