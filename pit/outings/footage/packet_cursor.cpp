#include "pit/outings/footage/packet_cursor.h"

namespace pitlink::pit {

void PacketCursor::seek(std::size_t span, Duration at) {
  reader_.reset();
  span_ = span;
  from_ = at;
}

std::optional<PacketCursor::Packet> PacketCursor::next() {
  // Tracks are interleaved only to within this.
  constexpr Duration kDisorder = 500ms;
  for (; span_ < timeline_.spans.size(); skip_span()) {
    const auto& span = timeline_.spans[span_];
    const bool opens = !reader_;
    try {
      if (opens) reader_.emplace(span.present_file()).seek(std::clamp(from_, span.from, span.to));
    } catch (const std::runtime_error&) {
      if (timeline_.strict) throw;
      continue;
    }
    for (auto packet = reader_->next(); packet && packet->at < span.to + kDisorder;
         packet = reader_->next()) {
      if (packet->at < span.to) return Packet{*packet, &span, opens};
    }
    if (timeline_.strict) reader_->require_no_disk_error();
  }
  return std::nullopt;
}

}  // namespace pitlink::pit
