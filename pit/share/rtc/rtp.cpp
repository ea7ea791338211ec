#include "pit/share/rtc/rtp.h"

#include <array>

#include "pit/share/rtc/network_order.h"

namespace pitlink::pit {
namespace {

// With all headers, this fits the 1280 bytes that a VPN may leave.
constexpr std::size_t kMostPayloadBytes = 1150;

void add_h264_unit(ByteView unit, std::vector<Bytes>& payloads) {
  while (!unit.empty() && unit.back() == 0) unit = unit.first(unit.size() - 1);
  if (unit.empty()) return;
  if (unit.size() <= kMostPayloadBytes) {
    payloads.emplace_back(unit.begin(), unit.end());
    return;
  }
  constexpr int kFragment = 28;
  constexpr int kFirst = 0x80;
  constexpr int kLast = 0x40;
  for (std::size_t at = 1; at < unit.size(); at += kMostPayloadBytes) {
    const auto piece = unit.subspan(at, std::min(kMostPayloadBytes, unit.size() - at));
    const int place = (at == 1 ? kFirst : 0) | (at + piece.size() == unit.size() ? kLast : 0);
    auto& payload = payloads.emplace_back();
    append_number(payload, (unit[0] & 0xE0) | kFragment, 1);
    append_number(payload, (unit[0] & 0x1F) | place, 1);
    append_bytes(payload, piece);
  }
}

}  // namespace

std::vector<Bytes> h264_payloads(ByteView frame) {
  constexpr std::string_view kStartCode("\0\0\1", 3);
  const auto text = as_text(frame);
  std::vector<Bytes> payloads;
  for (auto code = text.find(kStartCode); code != std::string::npos;) {
    const auto start = code + kStartCode.size();
    code = text.find(kStartCode, start);
    add_h264_unit(as_bytes(text.substr(start, code - start)), payloads);
  }
  return payloads;
}

std::vector<Bytes> vp8_payloads(ByteView frame) {
  constexpr int kStartOfFrame = 0x10;
  std::vector<Bytes> payloads;
  for (std::size_t at = 0; at < frame.size(); at += kMostPayloadBytes) {
    auto& payload = payloads.emplace_back();
    append_number(payload, at == 0 ? kStartOfFrame : 0, 1);
    append_bytes(payload, frame.subspan(at, std::min(kMostPayloadBytes, frame.size() - at)));
  }
  return payloads;
}

Bytes RtpHeader::packet_with(ByteView payload) const {
  constexpr std::size_t kRoomForHeaderAndSignature = 200;
  Bytes packet;
  packet.reserve(payload.size() + kRoomForHeaderAndSignature);
  append_number(packet, playout_delay_id ? 0x90 : 0x80, 1);
  append_number(packet, (marker ? 0x80 : 0) | type, 1);
  append_number(packet, sequence, 2);
  append_number(packet, time, 4);
  append_number(packet, source, 4);
  if (playout_delay_id) {
    // One word of extensions: three bytes, which give a least and a most delay of zero.
    append_number(packet, 0xBEDE0001, 4);
    append_number(packet, *playout_delay_id << 4 | 2, 1);
    append_number(packet, 0, 3);
  }
  append_bytes(packet, payload);
  return packet;
}

Feedback Feedback::read(ByteView rtcp) {
  constexpr int kAboutTransport = 205;
  constexpr int kAboutPayload = 206;
  constexpr std::size_t kHeaderBytes = 12;
  Feedback feedback;
  while (rtcp.size() >= 4) {
    const std::size_t size = 4 * (std::size_t{number_at(rtcp, 2, 2)} + 1);
    if (size > rtcp.size()) break;
    const auto report = rtcp.first(size);
    rtcp = rtcp.subspan(size);
    // Kind 1 is a lost picture for the one type, and a list of lost packets for the other.
    if (size < kHeaderBytes || (report[0] & 0x1F) != 1 || number_at(report, 8, 4) != kVideoSource)
      continue;
    if (report[1] == kAboutPayload) feedback.wants_key_frame = true;
    for (std::size_t at = kHeaderBytes; report[1] == kAboutTransport && at < size; at += 4) {
      const auto first = number_at(report, at, 2);
      const auto lost = number_at(report, at + 2, 2) << 1 | 1;
      for (unsigned step = 0; step <= 16; ++step) {
        if ((lost >> step & 1) != 0)
          feedback.missing.push_back(static_cast<std::uint16_t>(first + step));
      }
    }
  }
  return feedback;
}

}  // namespace pitlink::pit
