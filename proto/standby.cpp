#include "proto/standby.h"

#include "proto/fields.h"

namespace pitlink {
namespace {

// A measurement keeps the link busy for about this long. The most fits TCP's first window.
constexpr Duration kMeasuringTime = 25ms;
constexpr std::size_t kFewestProbeBytes = 800;
constexpr std::size_t kMostProbeBytes = 12'000;
// Whatever the pace, probes take at most a tenth of a link.
constexpr int kRestsPerBusyTime = 10;
constexpr Duration kProbeSlack = 80ms;
constexpr Duration kFirstProbePatience = 1s;
// One short hold makes a fast link look this slow, so such a result is checked at once.
constexpr BitRate kDoubtfulBelow{450};
constexpr std::int64_t kResultsThatAgree = 3;

std::size_t bytes_to_measure(std::optional<BitRate> capacity) {
  return std::clamp(capacity.value_or(BitRate{}).bytes_in(kMeasuringTime), kFewestProbeBytes,
                    kMostProbeBytes);
}

}  // namespace

Standby::Standby(Greeting pit, Time now) : asked_at_(now) {
  pit.standby = true;
  pit.terms.reset();
  append_greeting(greeting_, pit);
}

bool Standby::receive(ByteView bytes, Time now) {
  reader_.feed(bytes);
  while (const auto packet = reader_.next()) {
    // A greeting here is a refusal.
    if (packet->id != Id::kProbeReply) return false;
    if (waiting_ && packet->data.size() < kFullPacket) finish_probe(now);
  }
  return !reader_.failed();
}

void Standby::finish_probe(Time now) {
  waiting_ = false;
  const auto took = now - asked_at_;
  if (asked_bytes_ == 0) return round_trip_.add(took, now);
  capacity_ = BitRate::of(asked_bytes_, std::max<Duration>(took - round_trip(), 500us));
  measured_at_ = now;
  low_results_ = capacity_->kbit < kDoubtfulBelow.kbit ? low_results_ + 1 : 0;
  const bool doubtful = low_results_ > 0 && low_results_ < kResultsThatAgree;
  rough_ = doubtful || bytes_to_measure(capacity_) > 3 * asked_bytes_;
}

void Standby::transmit(Bytes& out, Pace pace, Time now) {
  out.insert(out.end(), greeting_.begin(), greeting_.end());
  greeting_.clear();
  if (waiting_) return;
  const auto busy_for = [&](std::size_t bytes) {
    return capacity_ ? capacity_->time_for(bytes) : 0us;
  };
  const auto size = bytes_to_measure(capacity_);
  const auto between_measurements =
      std::max(pace.between_measurements, kRestsPerBusyTime * busy_for(size));
  // The first probe's round trip includes the greeting, so it takes a second to know it.
  const bool measures = probes_ >= 2 && (rough_ || now - measured_at_ >= between_measurements);
  constexpr std::size_t kBytesOfAnEmptyProbe = 250;
  const auto between_probes =
      std::max(pace.between_probes, kRestsPerBusyTime * busy_for(kBytesOfAnEmptyProbe));
  if (probes_ >= 2 && !measures && now - asked_at_ < between_probes) return;
  ++probes_;
  waiting_ = true;
  asked_at_ = now;
  asked_bytes_ = measures ? size : 0;
  Bytes data;
  FieldWriter(data).put(static_cast<std::uint16_t>(asked_bytes_));
  append_packet(out, {0, Id::kProbe, data});
}

Duration Standby::overdue(Time now) const {
  if (!waiting_) return 0us;
  if (!capacity_) return now - asked_at_ - kFirstProbePatience;
  return now - asked_at_ - (2 * round_trip() + kProbeSlack + 3 * capacity_->time_for(asked_bytes_));
}

ByteView after_greeting(ByteView received) {
  PacketReader reader;
  reader.feed(received);
  auto packet = reader.next();
  while (packet && packet->data.size() == kFullPacket) packet = reader.next();
  return received.last(reader.unread().size());
}

std::optional<Greeting> StandbyResponder::receive(ByteView bytes, Bytes& out) {
  if (!greeting_.received().empty()) return greeting_.feed(bytes);
  reader_.feed(bytes);
  std::optional<std::size_t> asked;
  while (const auto packet = reader_.next()) {
    if (packet->id == Id::kProbe) {
      asked = FieldReader(packet->data).get<std::uint16_t>();
      continue;
    }
    Bytes rest;
    append_packet(rest, *packet);
    rest.insert(rest.end(), reader_.unread().begin(), reader_.unread().end());
    return greeting_.feed(rest);
  }
  if (asked) append_link_message(out, 0, Id::kProbeReply, Bytes(std::min(*asked, kMostProbeBytes)));
  return std::nullopt;
}

}  // namespace pitlink
