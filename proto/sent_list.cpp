#include "proto/sent_list.h"

#include "proto/fields.h"

namespace pitlink {
namespace {

void append_given_up(Bytes& out, PacketNumber first, PacketNumber end) {
  Bytes data;
  FieldWriter(data).put(static_cast<std::uint16_t>(end - first));
  append_packet(out, {first, Id::kGivenUp, data});
}

}  // namespace

bool SentList::spans(PacketNumber number) const {
  return number_distance(oldest_, number) >= 0 &&
         number_distance(oldest_, number) <= number_distance(oldest_, next_);
}

std::optional<Time> SentList::oldest() const {
  if (oldest_ == next_) return std::nullopt;
  return ring_[oldest_ % kCapacity].sent_at;
}

std::optional<Time> SentList::oldest_picture() const {
  for (auto number = oldest_; number != next_; ++number) {
    const auto& entry = ring_[number % kCapacity];
    if (entry.in_flight > 0 && priority_of(entry.id) == Priority::kLow) return entry.sent_at;
  }
  return std::nullopt;
}

void SentList::send(Bytes& out, Id id, ByteView data, Time now) {
  auto& entry = ring_[next_ % kCapacity];
  entry.id = id;
  entry.in_flight = data.size() + kPacketOverhead;
  entry.sent_at = now;
  if (priority_of(id) == Priority::kHigh) entry.data.assign(data.begin(), data.end());
  in_flight_ += entry.in_flight;
  if (priority_of(id) == Priority::kSpare) spare_in_flight_ += entry.in_flight;
  append_packet(out, {next_++, id, data});
}

Delivery SentList::acknowledge(PacketNumber first_lacking) {
  Delivery delivery;
  for (; oldest_ != first_lacking; ++oldest_) {
    auto& entry = ring_[oldest_ % kCapacity];
    const auto bytes = land(entry);
    if (delivery.bytes == 0 && priority_of(entry.id) < Priority::kLow) continue;
    if (delivery.bytes == 0) delivery.first_sent_at = entry.sent_at;
    delivery.bytes += bytes;
  }
  return delivery;
}

std::size_t SentList::land(Entry& entry) {
  in_flight_ -= entry.in_flight;
  if (priority_of(entry.id) == Priority::kSpare) spare_in_flight_ -= entry.in_flight;
  return std::exchange(entry.in_flight, 0);
}

void SentList::resend(Bytes& out) {
  // Even when empty, this notice is what makes the peer drop its unfinished media.
  append_given_up(out, oldest_, oldest_);
  auto run_start = oldest_;
  for (auto number = oldest_; number != next_; ++number) {
    auto& entry = ring_[number % kCapacity];
    if (priority_of(entry.id) != Priority::kHigh) {
      land(entry);
      continue;
    }
    if (run_start != number) append_given_up(out, run_start, number);
    append_packet(out, {number, entry.id, entry.data});
    run_start = static_cast<PacketNumber>(number + 1);
  }
  if (run_start != next_) append_given_up(out, run_start, next_);
}

}  // namespace pitlink
