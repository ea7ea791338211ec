#include "common/net/link.h"

#include <asio/post.hpp>

#include "common/net/neighbour.h"
#include "common/sys/clock.h"

namespace pitlink {
namespace {

// After this the peer may be another machine at the same address, so the kernel should ask again.
constexpr Duration kVouchFor = 120s;
constexpr Duration kBackedUpRetry = 10ms;

}  // namespace

Link::Link(asio::io_context& io, Handlers handlers)
    : io_(io), handlers_(std::move(handlers)), beat_timer_(io), neighbour_timer_(io) {}

void Link::attach(std::shared_ptr<Connection> connection, const Greeting& self, Duration handshake,
                  ByteView received) {
  detach();
  connection_ = std::move(connection);
  peer_ = connection_->peer();
  connection_->hand_over({.on_bytes = [this](ByteView bytes) { receive(bytes); },
                          .on_end =
                              [this](Connection::End) {
                                detach();
                                handlers_.on_lost(Fault::kNone);
                              }});
  session_.with([&](Session& session) { session.connect(self, now(), handshake); });
  keep_neighbour();
  receive(received);
}

void Link::detach() {
  if (connection_) std::exchange(connection_, nullptr)->abort();
  session_.with([](Session& session) { session.disconnect(); });
}

void Link::reset() {
  detach();
  session_.with([](Session& session) { session = Session(session.state(now()).resumptions); });
}

void Link::leave() {
  if (!connection_) return;
  flush();
  out_.clear();
  session_.with([this](Session& session) { session.leave(out_); });
  connection_->write(out_);
  std::exchange(connection_, nullptr)->close();
}

bool Link::stalled(Time as_of) const {
  return session_.with([&](const Session& session) { return session.stalled(as_of); });
}

bool Link::greeted() const {
  return session_.with([](const Session& session) { return session.greeted(); });
}

bool Link::send(Id id, ByteView message) {
  if (!session_.with([&](Session& session) { return session.send(id, message, now()); }))
    return false;
  if (!flush_posted_.exchange(true)) {
    asio::post(io_, [this] {
      flush_posted_ = false;
      flush();
    });
  }
  return true;
}

LinkState Link::state() const { return state_at(now()); }

LinkState Link::state_at(Time as_of) const {
  return session_.with([&](const Session& session) { return session.state(as_of); });
}

void Link::receive(ByteView bytes) {
  events_.clear();
  const auto fault =
      session_.with([&](Session& session) { return session.receive(bytes, now(), events_); });
  // Handlers first, so that their answers share a write with the acknowledgement.
  for (auto& event : events_) handlers_.on_event(event);
  if (fault == Fault::kNone) return flush();
  detach();
  handlers_.on_lost(fault);
}

void Link::flush() {
  if (!connection_) return;
  auto due = now() + kBackedUpRetry;
  if (!connection_->backed_up()) {
    out_.clear();
    session_.with([&](Session& session) {
      session.transmit(out_, now());
      if (session.greeted()) due = session.next_beat();
    });
    connection_->write(out_);
  }
  // A timer that fires early only sets itself again, which is cheaper than moving it each time.
  if (beat_timer_due_ && *beat_timer_due_ <= due) return;
  beat_timer_due_ = due;
  beat_timer_.expires_at(due);
  beat_timer_.async_wait([this](asio::error_code cancelled) {
    if (cancelled) return;
    beat_timer_due_.reset();
    flush();
  });
}

void Link::keep_neighbour() {
  neighbour_timer_.expires_after(1s);
  neighbour_timer_.async_wait([this](asio::error_code cancelled) {
    const auto link = state();
    if (cancelled || now() - link.heard_at > kVouchFor) return;
    if (!link.up) vouch_for_neighbour(peer_);
    keep_neighbour();
  });
}

}  // namespace pitlink
