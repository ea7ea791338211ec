#include "car/net/standbys.h"

#include "common/sys/clock.h"

namespace pitlink::car {
namespace {

constexpr std::size_t kMostStandbys = 16;
// The pit has long since dialled a fresh one.
constexpr Duration kLongestStandbySilence = 10s;

}  // namespace

void Standbys::add(const Gate::Arrival& arrival) {
  if (entries_.size() >= kMostStandbys)
    drop(std::ranges::min_element(entries_, {}, &Entry::heard_at));
  const auto entry = entries_.insert(entries_.end(), {.connection = arrival.connection});
  arrival.connection->hand_over(
      {.on_bytes = [this, entry](ByteView bytes) { receive(entry, bytes); },
       .on_end =
           [this, entry](Connection::End) {
             entries_.erase(entry);
             handlers_.on_closed();
           }});
  receive(entry, after_greeting(arrival.received));
}

void Standbys::receive(Entries::iterator entry, ByteView bytes) {
  entry->heard_at = now();
  Bytes answer;
  auto greeting = entry->responder.receive(bytes, answer);
  if (entry->responder.failed() || entry->connection->backed_up()) return drop(entry);
  entry->connection->write(answer);
  if (!greeting) return;
  const auto taken = std::move(*entry);
  entries_.erase(entry);
  const auto round_trip = greeting->terms.value_or(LinkTerms{}).round_trip;
  handlers_.on_arrival({.connection = taken.connection,
                        .greeting = std::move(*greeting),
                        .received = taken.responder.received(),
                        .handshake = round_trip});
}

void Standbys::drop(Entries::iterator entry) {
  entry->connection->abort();
  entries_.erase(entry);
}

void Standbys::drop_silent() {
  const auto oldest = std::ranges::min_element(entries_, {}, &Entry::heard_at);
  if (oldest == entries_.end() || now() - oldest->heard_at <= kLongestStandbySilence) return;
  drop(oldest);
  handlers_.on_closed();
}

void Standbys::clear() {
  while (!entries_.empty()) drop(entries_.begin());
}

}  // namespace pitlink::car
