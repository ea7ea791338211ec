#include "proto/pulse.h"

#include "proto/link_terms.h"

namespace pitlink {
namespace {

constexpr Duration kShortestInterval = 20ms;
constexpr Duration kLongestInterval = 250ms;
// Below TCP's least retransmission timeout of 200 ms, above its fast recovery.
constexpr Duration kShortestPatience = 150ms;
// Four beats in a row.
constexpr Duration kShortestFalter = 85ms;
constexpr Duration kLongestPatience = 3s;
// One heartbeat each way is 250 bytes on the air. They may take a sixteenth of the link.
constexpr std::size_t kBytesPerInterval = 4000;
constexpr std::size_t kRadioPacket = 1500;
constexpr Duration kTailProbeDelay = 4ms;
// What an idle machine's scheduler may add to a timer, with room to spare.
constexpr Duration kTimerSlack = 30ms;
constexpr std::size_t kMostGaps = 64;

}  // namespace

void Pulse::restart(Time now, Duration handshake) {
  next_beat_ = beat_at_ = heard_at_ = echo_at_ = now;
  own_gaps_.clear();
  echo_ = {};
  peer_deaf_for_ = {};
  handshake_ = handshake;
}

void Pulse::change_path(Duration round_trip, Time now) {
  clock_.change_path(round_trip, now);
  own_speed_ = peer_speed_ = {};
}

void Pulse::set_thin(bool thin, bool answers, Time now) {
  if (thin_ && !thin) next_beat_ = now;
  thin_ = thin;
  answers_ = answers;
}

void Pulse::on_data(const Packet& packet, Time now) {
  data_at_ = now;
  if (thin_) return;
  unacknowledged_ += packet.data.size();
  // The sender times its pictures by these receipts, and its window moves on with them.
  const bool ends_picture =
      priority_of(packet.id) == Priority::kLow && packet.data.size() < kFullPacket;
  // Each receipt in the middle of a picture takes air time from it. But the sender's window is
  // smaller for copying, and for everything while voice flows.
  if (priority_of(packet.id) == Priority::kMedium) voice_at_ = now;
  const bool small_window = priority_of(packet.id) == Priority::kSpare || now - voice_at_ < 500ms;
  const auto stride_time = small_window ? 3ms : 15ms;
  const auto stride = std::clamp<std::size_t>(speed().bytes_in(stride_time), 2400, 64000);
  if (ends_picture || unacknowledged_ >= stride) next_beat_ = now;
}

void Pulse::on_acknowledgement(const Acknowledgement& ack, Time now) {
  // The first is answered at once, so that both ends soon know the other's clock.
  if (echo_ == Time{}) {
    next_beat_ = now;
  } else if (const auto late = lateness_in(ack.sent_at - echo_); late > 0us) {
    peer_lateness_ += std::min<Duration>(late, 1h);
    peer_late_at_ = now;
  }
  // TCP's own receipt then travels in the same packet.
  if (thin_ && answers_ && now - beat_at_ >= kThinTurn / 2) next_beat_ = now;
  std::erase_if(own_gaps_, [&](const Gap& gap) { return gap.ended <= ack.echo; });
  echo_ = ack.sent_at;
  echo_at_ = now;
  peer_deaf_for_ = ack.since_echo;
  peer_speed_ = {static_cast<double>(ack.speed_kbit)};
  if (ack.echo == Time{}) return clock_.add_one_way(ack.sent_at, now);
  clock_.add(ack.echo, ack.sent_at - ack.since_echo, ack.sent_at, now);
  handshake_ = {};
}

void Pulse::on_burst(Time now) {
  if (interval() == kShortestInterval) next_beat_ = std::min(next_beat_, now + kTailProbeDelay);
}

Acknowledgement Pulse::beat(PacketNumber first_lacking, BitRate own_speed, Time now) {
  if (const auto late = lateness_in(now - beat_at_); late > 0us && own_gaps_.size() < kMostGaps)
    own_gaps_.push_back({.ended = now, .length = late});
  beat_at_ = now;
  own_speed_ = own_speed;
  unacknowledged_ = 0;
  next_beat_ = now + (thin_ && answers_ ? kThinTurn * 3 / 2 : interval());
  return {first_lacking,  now,
          now - data_at_, echo_,
          now - echo_at_, static_cast<std::uint32_t>(own_speed.kbit)};
}

bool Pulse::stalled(Time now) const {
  auto patience =
      std::max({kShortestPatience, 2 * clock_.round_trip() + 3 * interval(), 2 * handshake_});
  if (speed().kbit > 0)
    patience = std::max(patience, 3 * interval() + 3 * speed().time_for(kRadioPacket));
  return silent_for(std::min(patience, kLongestPatience), now);
}

bool Pulse::faltering(Time now) const {
  auto patience = std::max({kShortestFalter, clock_.round_trip() + 3 * interval(), 3 * handshake_});
  if (speed().kbit > 0)
    patience = std::max(patience, 2 * interval() + 3 * speed().time_for(kRadioPacket));
  return silent_for(patience, now);
}

bool Pulse::silent_for(Duration patience, Time now) const {
  // The peer cannot have heard what we did not send.
  auto deaf_for = peer_deaf_for_;
  for (const auto& gap : own_gaps_) deaf_for -= gap.length;
  return now - heard_at_ > patience || deaf_for > patience;
}

Duration Pulse::lateness_in(Duration pause) const {
  // The two ends do not agree exactly on the interval.
  return pause > 2 * interval() + kTimerSlack ? pause - interval() : 0us;
}

BitRate Pulse::speed() const { return {std::max(own_speed_.kbit, peer_speed_.kbit)}; }

Duration Pulse::interval() const {
  if (thin_) return kThinTurn;
  auto interval = clock_.round_trip() / 4;
  if (speed().kbit > 0) interval = std::max(interval, speed().time_for(kBytesPerInterval));
  return std::clamp(interval, kShortestInterval, kLongestInterval);
}

}  // namespace pitlink
