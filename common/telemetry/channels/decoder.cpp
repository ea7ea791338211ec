#include "common/telemetry/channels/decoder.h"

namespace pitlink {

std::optional<Fix> Decoder::decode(const Catalogue& catalogue, const Reading& reading,
                                   const Sink& sink) {
  if (reading.is_gps()) return gps_.add(reading, sink);
  const auto* message = catalogue.message_for(reading);
  if (message == nullptr) return std::nullopt;
  for (const auto& signal : message->channels) {
    if (const auto value = message->decode(signal, reading.frame.bytes()))
      sink(reading.at, signal, *value);
  }
  return std::nullopt;
}

}  // namespace pitlink
