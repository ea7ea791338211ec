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
  std::uint32_t speed_kbit = 0;  ///< Of the link, as its sender has measured it; 0 if unknown.

  void write(Bytes& out) const {
    FieldWriter(out)
        .put(first_lacking)
        .put(sent_at)
        .put(since_data)
        .put(echo)
        .put(since_echo)
        .put(speed_kbit);
  }

  [[nodiscard]] static std::optional<Acknowledgement> read(ByteView data) {
    FieldReader in(data);
    const Acknowledgement ack{in.get<PacketNumber>(), in.time(),
                              in.duration(),          in.time(),
                              in.duration(),          in.get<std::uint32_t>()};
    return in.ok() ? std::optional(ack) : std::nullopt;
  }
};

}  // namespace pitlink
