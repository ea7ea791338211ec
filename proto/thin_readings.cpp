#include "proto/thin_readings.h"

#include "proto/link_terms.h"

namespace pitlink {
namespace {

/// J1939 knows a message by its parameter group, whatever its priority and its sender.
bool same_parameter_group(std::uint32_t one, std::uint32_t other) {
  const bool addressed = (one >> 16 & 0xFF) < 240;
  const std::uint32_t compared = addressed ? 0x83FF'0000 : 0x83FF'FF00;
  return one >> 31 != 0 && ((one ^ other) & compared) == 0;
}

}  // namespace

void ThinReadings::want(const std::vector<WantedFrame>& wanted) {
  frames_.clear();
  for (const auto& frame : wanted) frames_.push_back({.wanted = frame});
}

void ThinReadings::add(const Reading& reading) {
  if (reading.is_gps()) {
    // RMC has the speed too. GGA serves for a receiver that sends none.
    const auto kind = std::string_view(reading.sentence)
                          .substr(std::min<std::size_t>(3, reading.sentence.size()), 3);
    if (kind != "RMC" && (kind != "GGA" || position_.seen_exactly)) return;
    position_.seen_exactly = kind == "RMC";
    position_.newest = reading;
    position_.is_new = true;
    return;
  }
  for (auto& slot : frames_) {
    const bool exact = slot.wanted.full_id == reading.frame.full_id();
    const bool fits = exact || (!slot.seen_exactly &&
                                same_parameter_group(slot.wanted.full_id, reading.frame.full_id()));
    if (!fits || !slot.wanted.selects(reading.frame)) continue;
    slot.seen_exactly = exact;
    slot.newest = reading;
    // A CAN FD frame has only some lengths past 8.
    if (slot.wanted.size <= 8)
      slot.newest.frame.size =
          std::min(reading.frame.size, static_cast<std::uint8_t>(slot.wanted.size));
    slot.is_new = true;
  }
}

Bytes ThinReadings::pack(Time now) {
  std::vector<const Reading*> due;
  const auto offer = [&](Slot& slot) {
    if (slot.is_new) slot.due_until = now + kThinTurn * 3 / 2;
    slot.is_new = false;
    if (now < slot.due_until) due.push_back(&slot.newest);
  };
  for (auto& slot : frames_) offer(slot);
  offer(position_);
  std::ranges::sort(due, {}, &Reading::at);
  ReadingPacker packer;
  for (const auto* reading : due) packer.add(*reading);
  return packer.take();
}

}  // namespace pitlink
