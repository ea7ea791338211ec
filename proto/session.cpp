#include "proto/session.h"

namespace pitlink {
namespace {

// A little over one frame at 30 fps: enough to keep the radio busy, and all that voice waits for.
constexpr Duration kBacklog = 40ms;
// With more than this still to deliver, a picture waits. Whatever is on its way when the rate falls
// has to cross at the new rate, so the less the better.
constexpr Duration kBacklogBeforePicture = 15ms;
constexpr Duration kBacklogBeforeCoarsePicture = 45ms;
// Beyond the round trip. On a long path it is kBacklog, since delays there vary more.
constexpr Duration kOverdueOnShortPath = 25ms;
constexpr Duration kLongPath = 15ms;
constexpr int kRoundTripsOfHope = 4;
constexpr Duration kBetweenCoarsePictures = 50ms;
// What copying may put in front of the next picture.
constexpr Duration kSpareBacklog = 8ms;
// While voice flows, pictures are fed in more thinly, down to what TCP needs to repair a loss fast.
constexpr Duration kBacklogBeforeVoice = 5ms;
constexpr std::size_t kLeastBeforeVoice = 9000;
// Pictures and voice count as live for this long after the last one.
constexpr Duration kLiveSpell = 500ms;
constexpr Duration kEarlyBeat = 8ms;
// One radio packet, with room for TLS.
constexpr std::size_t kSmallestWindow = 1200;

// Beyond the round trip, and longer than TCP takes to repair a loss.
constexpr Duration kCloggedAfter = 300ms;
// Over a second of a thin link: enough of a queue for the pit to know it by.
constexpr std::size_t kMostAheadOfVoice = 8000;
// Enough to measure a link by, and under a second of the thinnest.
constexpr std::size_t kSpareWhileGuessing = 4000;

// On a thin link, messages that can wait fill a turn up to this, and always get one packet.
constexpr std::size_t kFullThinTurn = 450;
// Three turns. With more on its way, a queue has formed.
constexpr std::size_t kThinWindow = 2000;
constexpr int kTurnsPerPadding = 6;

}  // namespace

void Session::connect(const Greeting& self, Time now, Duration handshake) {
  disconnect();
  phase_ = Phase::kConnected;
  own_id_ = self.session;
  pulse_.restart(now, handshake);
  capacity_.restart();
  leads_ = self.terms.has_value();
  thin_judge_.reset();
  peer_capacity_.reset();
  take_terms(self.terms.value_or(LinkTerms{}), now);
  append_greeting(urgent_, self);
  request_retransmission();
}

void Session::take_terms(const LinkTerms& terms, Time now) {
  ceiling_ = terms.ceiling_kbit > 0
                 ? std::optional(BitRate{static_cast<double>(terms.ceiling_kbit)})
                 : std::nullopt;
  if (terms.round_trip > 0us) {
    pulse_.change_path(terms.round_trip, now);
    capacity_.change_path({static_cast<double>(terms.capacity_kbit)});
  }
  set_thin(terms.thin, now);
}

void Session::set_thin(bool thin, Time now) {
  if (thin_ && !thin) capacity_.change_path({});
  thin_ = thin;
  pulse_.set_thin(thin, leads_, now);
  outbox_.set_thin(thin);
}

void Session::disconnect() {
  phase_ = Phase::kIdle;
  reader_ = {};
  link_inbox_ = {};
  urgent_.clear();
  outbox_.drop_media();
}

bool Session::send(Id id, ByteView message, Time now) {
  if (priority_of(id) >= Priority::kLow && (phase_ != Phase::kRunning || thin_)) return false;
  // A thin link has room for one voice, and the engineer's goes first.
  if (id == Id::kVoice && thin_ && follows_ && peer_voice_at_ &&
      now - *peer_voice_at_ < 2 * kThinTurn)
    return false;
  if (priority_of(id) == Priority::kLow) picture_at_ = now;
  if (priority_of(id) == Priority::kMedium) voice_at_ = now;
  return outbox_.push(id, message, now);
}

void Session::leave(Bytes& out) {
  if (greeted()) append_packet(out, {sent_.next_number(), Id::kFarewell, {}});
  disconnect();
}

Fault Session::receive(ByteView bytes, Time now, std::vector<SessionEvent>& events) {
  pulse_.heard(now);
  reader_.feed(bytes);
  bytes_just_read_ = bytes.size();
  if (thin_judge_) thin_judge_->note_arrival(bytes.size(), pulse_.clock().round_trip(), now);
  while (const auto packet = reader_.next()) {
    // From when the connection was a standby, or as padding.
    if (packet->id == Id::kProbeReply) continue;
    if (!greeted() && packet->id != Id::kGreeting) return Fault::kGarbled;
    if (!is_link_packet(packet->id)) {
      on_data(*packet, now, events);
    } else if (const auto fault = on_link_packet(*packet, now, events); fault != Fault::kNone) {
      return fault;
    }
    if (inbox_.overflowed() || link_inbox_.overflowed()) return Fault::kOutOfStep;
  }
  return reader_.failed() ? Fault::kGarbled : Fault::kNone;
}

Fault Session::on_link_packet(const Packet& packet, Time now, std::vector<SessionEvent>& events) {
  switch (packet.id) {
    case Id::kGreeting: {
      if (greeted()) return Fault::kGarbled;
      const auto message = link_inbox_.add(packet);
      return message ? on_greeting(*message, events) : Fault::kNone;
    }
    case Id::kAcknowledge: return on_acknowledgement(packet.data, now);
    case Id::kRetransmit: return on_retransmit(packet.data);
    case Id::kGivenUp: return on_given_up(packet);
    case Id::kFarewell: events.emplace_back(Farewell{}); return Fault::kNone;
    default: return Fault::kNone;
  }
}

Fault Session::on_greeting(ByteView message, std::vector<SessionEvent>& events) {
  auto peer = parse_greeting(message);
  if (!peer) return Fault::kGarbled;
  if (peer->refused.empty() && peer->protocol != kProtocolVersion) peer->refused = "protocol";
  const bool resumed = peer_id_ == peer->session;
  events.emplace_back(Greeted{*peer, resumed});
  if (!peer->refused.empty()) return Fault::kRefused;
  const auto now = pulse_.heard_at();
  if (peer_id_ && !resumed) {
    outbox_ = {};
    sent_ = {};
    inbox_ = {};
    capacity_ = {};
    first_lacking_ = 0;
    pulse_ = {};
    pulse_.restart(now, {});
  }
  if (leads_) {
    thin_judge_.emplace(thin_);
    set_thin(thin_, now);
  }
  follows_ = !leads_ && peer->terms;
  if (follows_) take_terms(*peer->terms, now);
  peer_id_ = peer->session;
  phase_ = Phase::kGreeted;
  return Fault::kNone;
}

Fault Session::on_acknowledgement(ByteView data, Time now) {
  const auto ack = Acknowledgement::read(data);
  if (!ack) return Fault::kGarbled;
  if (!sent_.spans(ack->first_lacking)) return Fault::kOutOfStep;
  pulse_.on_acknowledgement(*ack, now);
  peer_capacity_ = ack->capacity_kbit > 0
                       ? std::optional(BitRate{static_cast<double>(ack->capacity_kbit)})
                       : std::nullopt;
  if (thin_judge_) {
    const auto& clock = pulse_.clock();
    if (peer_capacity_) thin_judge_->note_estimate(*peer_capacity_, now);
    thin_judge_->note_turn(bytes_just_read_, now - ack->sent_at,
                           clock.known() ? std::optional(clock.empty_round_trip()) : std::nullopt);
    set_thin(thin_judge_->thin(), now);
  } else if (follows_) {
    set_thin(ack->thin, now);
  }
  const auto delivery = sent_.acknowledge(ack->first_lacking);
  // What waited for a late peer to read it says nothing about the link's speed.
  const bool timely = delivery.first_sent_at >= pulse_.peer_late_at();
  if (delivery.bytes > 0 && timely && pulse_.clock().known()) {
    capacity_.add(delivery.bytes, pulse_.clock().earliest_arrival(delivery.first_sent_at),
                  ack->sent_at - ack->since_data);
  }
  return Fault::kNone;
}

Fault Session::on_retransmit(ByteView data) {
  FieldReader in(data);
  auto from = in.get<PacketNumber>();
  // A request that names another session was sent before its sender knew of this one.
  if (in.get<SessionId>() != own_id_) from = 0;
  if (!in.ok()) return Fault::kGarbled;
  if (!sent_.spans(from)) return Fault::kOutOfStep;
  sent_.acknowledge(from);
  outbox_.drop_media();
  // One answer at a time bounds what a peer that asks without reading can make us hold.
  if (phase_ != Phase::kRunning || urgent_.size() < kFullPacket) sent_.resend(urgent_);
  phase_ = Phase::kRunning;
  ++resumptions_;
  resumed_at_ = pulse_.heard_at();
  return Fault::kNone;
}

Fault Session::on_given_up(const Packet& packet) {
  FieldReader in(packet.data);
  const auto end = static_cast<PacketNumber>(packet.number + in.get<std::uint16_t>());
  if (!in.ok()) return Fault::kGarbled;
  inbox_.drop_media();
  if (number_distance(packet.number, first_lacking_) < 0) return Fault::kNone;
  if (number_distance(first_lacking_, end) > 0) first_lacking_ = end;
  awaiting_resend_ = false;
  return Fault::kNone;
}

void Session::on_data(const Packet& packet, Time now, std::vector<SessionEvent>& events) {
  const int ahead = number_distance(first_lacking_, packet.number);
  if (ahead > 0 && !awaiting_resend_) request_retransmission();
  if (ahead != 0) return;
  ++first_lacking_;
  awaiting_resend_ = false;
  pulse_.on_data(packet, now);
  if (packet.id == Id::kVoice) peer_voice_at_ = now;
  if (auto message = inbox_.add(packet))
    events.emplace_back(Message{packet.id, std::move(*message)});
}

void Session::request_retransmission() {
  scratch_.clear();
  FieldWriter(scratch_).put(first_lacking_).put(peer_id_.value_or(0));
  append_packet(urgent_, {sent_.next_number(), Id::kRetransmit, scratch_});
  awaiting_resend_ = true;
}

void Session::transmit(Bytes& out, Time now) {
  out.insert(out.end(), urgent_.begin(), urgent_.end());
  urgent_.clear();
  if (thin_) return take_thin_turn(out, now);
  // A heartbeat that is nearly due goes with the voice, and saves a radio packet.
  const bool voice_alone = outbox_.queued(Priority::kMedium) > 0 &&
                           outbox_.queued(Priority::kLow) == 0 && !pulse_.stalled(now);
  if (greeted() && now + (voice_alone ? kEarlyBeat : 0us) >= pulse_.next_beat()) beat(out, now);
  while (phase_ == Phase::kRunning && !sent_.full()) {
    const auto piece = outbox_.pop(lowest_allowed(now), now);
    if (!piece) break;
    sent_.send(out, piece->id, piece->data, now);
    if (priority_of(piece->id) == Priority::kLow) pulse_.on_burst(now);
  }
}

void Session::beat(Bytes& out, Time now) {
  auto ack = pulse_.beat(first_lacking_, capacity_.peak(), now);
  // Pictures may be seconds apart on a slow link.
  if (!thin_ && picture_at_ && now - *picture_at_ < 3s && capacity_.measured())
    ack.capacity_kbit =
        static_cast<std::uint16_t>(std::min<double>(capacity_.estimate().kbit, UINT16_MAX));
  ack.thin = thin_;
  scratch_.clear();
  ack.write(scratch_);
  append_packet(out, {sent_.next_number(), Id::kAcknowledge, scratch_});
}

// Everything of a turn goes in one write, and so behind one set of TCP's and TLS's headers. Voice
// and the newest readings come first here: a long message would else make both late.
void Session::take_thin_turn(Bytes& out, Time now) {
  if (!greeted() || now < pulse_.next_beat()) return;
  const auto start = out.size();
  beat(out, now);
  if (phase_ != Phase::kRunning || sent_.in_flight() > kThinWindow) return;
  const auto send_one = [&](Priority priority) {
    const auto piece = sent_.full() ? std::nullopt : outbox_.pop_only(priority, now);
    if (piece) sent_.send(out, piece->id, piece->data, now);
    return piece.has_value();
  };
  while (send_one(Priority::kMedium)) {
  }
  while (send_one(Priority::kHigh) && out.size() - start < kFullThinTurn) {
  }
  if (follows_ && ++thin_turns_ % kTurnsPerPadding == 0)
    append_packet(out, {0, Id::kProbeReply, Bytes(ThinJudge::kPaddingBytes)});
}

std::size_t Session::window(Duration backlog) const {
  return std::max(capacity_.estimate().bytes_in(pulse_.clock().empty_round_trip() + backlog),
                  kSmallestWindow);
}

bool Session::clogged(Time now) const {
  const auto waiting_since = std::max(sent_.oldest().value_or(now), resumed_at_);
  return now - waiting_since > pulse_.clock().empty_round_trip() + kCloggedAfter;
}

Priority Session::lowest_allowed(Time now) const {
  // Voice held back in a stall goes stale here, rather than arriving late out of TCP's buffer.
  if (pulse_.stalled(now) || (sent_.in_flight() > kMostAheadOfVoice && clogged(now)))
    return Priority::kHigh;
  auto limit = window(kBacklog);
  if (voice_at_ && now - *voice_at_ < kLiveSpell)
    limit = std::min(limit, std::max(window(kBacklogBeforeVoice), kLeastBeforeVoice));
  if (sent_.in_flight() >= limit) return Priority::kMedium;
  if (!capacity_.measured() && sent_.spare_in_flight() >= kSpareWhileGuessing)
    return Priority::kLow;
  const bool live = picture_at_ && now - *picture_at_ < kLiveSpell;
  return live && sent_.in_flight() >= window(kSpareBacklog) ? Priority::kLow : Priority::kSpare;
}

LinkState Session::state(Time now) const {
  const auto& clock = pulse_.clock();
  const bool up = phase_ == Phase::kRunning && !pulse_.stalled(now);
  // The estimate lags behind a sudden fade; the age of the oldest picture does not.
  const auto oldest = sent_.oldest_picture();
  const auto waited = now - oldest.value_or(now);
  // Copying makes way as soon as a picture is queued, so it does not count against one.
  const auto backlog = sent_.in_flight() - sent_.spare_in_flight() + outbox_.queued(Priority::kLow);
  const auto path = clock.empty_round_trip();
  const bool overdue = waited > path + (path > kLongPath ? kBacklog : kOverdueOnShortPath);
  const bool room = backlog < window(kBacklogBeforePicture) && !overdue;
  // A mobile network holds packets for a tenth of a second at a time. Waiting for the receipt would
  // leave nothing fresh behind them when they move again, and on a long path that costs as much as
  // the hold itself. So for a few round trips, every other picture still goes, and coarsely.
  const bool held_up = !room && path > kLongPath && waited <= kRoundTripsOfHope * path + kBacklog &&
                       backlog < window(kBacklogBeforeCoarsePicture) && picture_at_ &&
                       now - *picture_at_ > kBetweenCoarsePictures;
  return {.up = up,
          .takes_picture = up && (room || held_up) && !thin_,
          .held_up = held_up,
          .pictures_delivered = up && !oldest && outbox_.queued(Priority::kLow) == 0,
          .clogged = clogged(now),
          .resumptions = resumptions_,
          .capacity = capacity_.estimate(),
          .round_trip = clock.round_trip(),
          .peer_clock_offset = clock.known() ? std::optional(clock.offset()) : std::nullopt,
          .heard_at = pulse_.heard_at(),
          .spare_queued = outbox_.queued(Priority::kSpare),
          .high_queued = outbox_.queued(Priority::kHigh),
          .peer_lateness = pulse_.peer_lateness(),
          .faltering = pulse_.faltering(now),
          .thin = thin_,
          .ceiling = ceiling_,
          .peer_capacity = peer_capacity_};
}

}  // namespace pitlink
