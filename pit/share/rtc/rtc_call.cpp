#include "pit/share/rtc/rtc_call.h"

#include "common/sys/machine.h"
#include "proto/greeting.h"

namespace pitlink::pit {
namespace {

// A browser reports every second or so, and checks its path every few.
constexpr Duration kStalledAfter = 6s;
constexpr Duration kGoneAfter = 30s;
constexpr std::size_t kMostPaths = 8;
// About a second of the pit's own encode. A picture older than that is not worth mending.
constexpr std::size_t kPacketsKept = 384;

Bytes bytes_of(const asio::ip::address& address) {
  const auto copy = [](const auto& bytes) { return Bytes(bytes.begin(), bytes.end()); };
  return address.is_v4() ? copy(address.to_v4().to_bytes()) : copy(address.to_v6().to_bytes());
}

}  // namespace

RtcCall::RtcCall(const DtlsContext& context, RtcOffer offer, std::shared_ptr<MediaFeed> feed)
    : offer_(std::move(offer)),
      answer_{.ice_name = to_hex(random_id()),
              .ice_password = to_hex(random_id()) + to_hex(random_id()),
              .fingerprint = context.fingerprint()},
      feed_(std::move(feed)),
      encryption_(context, offer_.fingerprint),
      choice_(offer_.own_encoding, offer_.takes_cars_h264) {}

RtcCall::~RtcCall() {
  for (const auto& port : ports_) port->close();
}

std::string RtcCall::answer(asio::io_context& io, const std::vector<asio::ip::address>& addresses,
                            std::uint16_t tcp_port) {
  for (const auto& address : addresses) {
    const auto& port = ports_.emplace_back(std::make_shared<UdpPort>(io, address));
    port->listen([this](ByteView packet, const RtcPath& from) { receive(packet, from); });
    answer_.candidates.push_back({.address = address.to_string(), .port = port->port()});
    answer_.candidates.push_back({.address = address.to_string(), .port = tcp_port, .tcp = true});
  }
  return answer_.to_sdp(offer_);
}

bool RtcCall::receive(ByteView packet, const RtcPath& from) {
  if (packet.empty()) return false;
  // RFC 7983: the first byte tells STUN, DTLS and RTCP apart.
  if (packet[0] < 4) return receive_check(packet, from);
  if (std::ranges::none_of(paths_, [&](const RtcPath& path) { return path.is(from); }))
    return false;
  if (packet[0] < 64) {
    if (const auto reply = encryption_.receive_handshake(packet); !reply.empty()) from.send(reply);
    tend();
  } else if (const auto rtcp = encryption_.decrypt_rtcp(packet); !rtcp.empty()) {
    heard_at_ = now();
    obey(Feedback::read(rtcp));
  }
  return true;
}

bool RtcCall::receive_check(ByteView packet, const RtcPath& from) {
  const auto check = StunCheck::read(packet);
  if (!check || check->recipient != answer_.ice_name ||
      !check->is_signed_with(answer_.ice_password))
    return false;
  heard_at_ = now();
  from.send(check->answer(bytes_of(from.address), from.port, answer_.ice_password));
  const auto known =
      std::ranges::find_if(paths_, [&](const RtcPath& path) { return path.is(from); });
  if (check->nominates) {
    if (known != paths_.end()) paths_.erase(known);
    paths_.push_front(from);
  } else if (known == paths_.end()) {
    paths_.push_back(from);
  }
  if (paths_.size() > kMostPaths) paths_.pop_back();
  return true;
}

void RtcCall::obey(const Feedback& feedback) {
  if (feedback.wants_key_frame) choice_.note_complaint();
  for (const auto sequence : feedback.missing) {
    const std::size_t back = static_cast<std::uint16_t>(video_sequence_ - sequence);
    if (back == 0 || back > sent_.size() || repeats_allowed_ == 0) continue;
    --repeats_allowed_;
    paths_.front().send(sent_[sent_.size() - back]);
  }
  tend();
}

void RtcCall::tend() {
  if (paths_.empty()) return;
  if (const auto again = encryption_.repeat_if_due(); !again.empty()) paths_.front().send(again);
  if (!listening()) return choice_.break_off();
  if (choice_.asks_for_key(now())) feed_->ask_for_key_frame(choice_.own());
}

void RtcCall::send(const MediaFrame& frame) {
  if (!listening()) return;
  if (frame.encoding != Encoding::kOpus) return send_video(frame);
  const RtpHeader header{.type = offer_.voice_type,
                         .sequence = voice_sequence_++,
                         .time = frame.rtp_time,
                         .source = kVoiceSource};
  auto packet = header.packet_with(frame.payloads.front());
  if (encryption_.encrypt_rtp(packet)) paths_.front().send(packet);
}

void RtcCall::send_video(const MediaFrame& frame) {
  if (!choice_.takes(frame)) return;
  // A picture that is encoded again keeps its age, but a browser wants each time only once.
  const bool later =
      !last_rtp_time_ || static_cast<std::int32_t>(frame.rtp_time - *last_rtp_time_) > 0;
  last_rtp_time_ = later ? frame.rtp_time : *last_rtp_time_ + 1;
  RtpHeader header{.type = offer_.video_type,
                   .time = *last_rtp_time_,
                   .source = kVideoSource,
                   .playout_delay_id = offer_.playout_delay_id};
  for (const auto& payload : frame.payloads) {
    header.marker = &payload == &frame.payloads.back();
    header.sequence = video_sequence_++;
    auto& packet = sent_.emplace_back(header.packet_with(payload));
    const bool sent = encryption_.encrypt_rtp(packet) && paths_.front().send(packet);
    if (sent_.size() > kPacketsKept) sent_.pop_front();
    if (!sent) return choice_.break_off();
  }
  // A viewer on a bad Wi-Fi may cost twice the air time of a good one, and no more.
  repeats_allowed_ = std::min(repeats_allowed_ + frame.payloads.size(), kPacketsKept);
}

std::set<Encoding> RtcCall::needs() const {
  if (!listening()) return {};
  std::set encodings{Encoding::kOpus};
  if (offer_.takes_cars_h264) encodings.insert(Encoding::kCarsH264);
  if (choice_.uses_own_encode()) encodings.insert(choice_.own());
  return encodings;
}

bool RtcCall::uses(const void* socket) const {
  return std::ranges::count(paths_, socket, &RtcPath::socket) > 0;
}

bool RtcCall::listening() const { return encryption_.open() && now() - heard_at_ < kStalledAfter; }

bool RtcCall::over() const { return encryption_.ended() || now() - heard_at_ > kGoneAfter; }

}  // namespace pitlink::pit
