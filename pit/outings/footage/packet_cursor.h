// Reads a timeline's packets in order, from span to span. For one thread.
#pragma once

#include "pit/outings/footage/segment_reader.h"
#include "pit/outings/footage/timeline.h"

namespace pitlink::pit {

class PacketCursor {
 public:
  struct Packet : SegmentReader::Packet {
    const Span* span = nullptr;
    bool opens_span = false;

    /// False for a packet that is given only because later ones refer to it.
    [[nodiscard]] bool used() const { return at >= span->from; }
  };

  /// The timeline must outlive the cursor.
  explicit PacketCursor(const Timeline& timeline) : timeline_(timeline) {}

  /// To a key frame at or before `at`, within the given span.
  void seek(std::size_t span, Duration at);
  void skip_span() { seek(span_ + 1, Duration::min()); }
  /// A span that can no longer be read is passed over, unless the timeline is strict.
  [[nodiscard]] std::optional<Packet> next();

 private:
  const Timeline& timeline_;
  std::size_t span_ = 0;
  Duration from_ = Duration::min();
  std::optional<SegmentReader> reader_;
};

}  // namespace pitlink::pit
