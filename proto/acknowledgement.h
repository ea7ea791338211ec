// The link packet that both ends send all the time: heartbeat, receipt and clock reading in one.
#pragma once

#include <optional>

#include "proto/fields.h"
#include "proto/packet.h"

namespace pitlink {

struct Acknowledgement {
  PacketNumber first_lacking = 0;
  Time sent_at;
  Duration since_data{};  ///< Since the last data packet arrived.
  Time echo;              ///< `sent_at` of the peer's last acknowledgement; 0 before the first.
  Duration since_echo{};  ///< Since that one arrived.
  std::uint32_t speed_kbit = 0;     ///< Of the link, as its sender has measured it; 0 if unknown.
  std::uint16_t capacity_kbit = 0;  ///< Its sender's estimate now; 0 while it sends no pictures.
  bool thin = false;                ///< The pit decides this, and the car follows.

  void write(Bytes& out) const {
    FieldWriter(out)
        .put(first_lacking)
        .put(sent_at)
        .put(since_data)
        .put(echo)
        .put(since_echo)
        .put(speed_kbit)
        .put(capacity_kbit)
        .put(static_cast<std::uint8_t>(thin));
  }

  [[nodiscard]] static std::optional<Acknowledgement> read(ByteView data) {
    FieldReader in(data);
    const Acknowledgement ack{in.get<PacketNumber>(),  in.time(),
                              in.duration(),           in.time(),
                              in.duration(),           in.get<std::uint32_t>(),
                              in.get<std::uint16_t>(), (in.get<std::uint8_t>() & 1) != 0};
    if (!in.ok()) return std::nullopt;
    return ack;
  }
};

}  // namespace pitlink
