// The call to one browser: it answers its checks, encrypts for it, and mends what it has lost. For
// the WebRTC thread.
#pragma once

#include <deque>

#include "pit/share/rtc/dtls_srtp.h"
#include "pit/share/rtc/media_feed.h"
#include "pit/share/rtc/rtc_path.h"
#include "pit/share/rtc/rtp.h"
#include "pit/share/rtc/sdp.h"
#include "pit/share/rtc/stream_choice.h"
#include "pit/share/rtc/stun.h"

namespace pitlink::pit {

class RtcCall {
 public:
  RtcCall(const DtlsContext& context, RtcOffer offer, std::shared_ptr<MediaFeed> feed);
  RtcCall(const RtcCall&) = delete;
  RtcCall& operator=(const RtcCall&) = delete;
  ~RtcCall();

  /// Opens a UDP port on each address. TCP comes in through the page's own port.
  [[nodiscard]] std::string answer(asio::io_context& io,
                                   const std::vector<asio::ip::address>& addresses,
                                   std::uint16_t tcp_port);

  /// False for a packet that is not of this call.
  bool receive(ByteView packet, const RtcPath& from);
  void send(const MediaFrame& frame);
  /// Frames never reached this thread, so those that follow cannot be decoded.
  void note_lost_frames() { choice_.break_off(); }
  /// Call often.
  void tend();

  /// What the feed has to make for it.
  [[nodiscard]] std::set<Encoding> needs() const;
  [[nodiscard]] MediaFeed* feed() const { return feed_.get(); }
  [[nodiscard]] bool passes_through() const { return choice_.passes_through(); }
  [[nodiscard]] bool uses(const void* socket) const;
  [[nodiscard]] bool over() const;

 private:
  bool receive_check(ByteView packet, const RtcPath& from);
  void obey(const Feedback& feedback);
  void send_video(const MediaFrame& frame);
  [[nodiscard]] bool listening() const;

  RtcOffer offer_;
  RtcAnswer answer_;
  std::shared_ptr<MediaFeed> feed_;
  DtlsSrtp encryption_;
  StreamChoice choice_;
  std::vector<std::shared_ptr<UdpPort>> ports_;
  std::deque<RtcPath> paths_;  ///< Those that have passed a check. The first is in use.
  Time heard_at_ = now();

  std::uint16_t video_sequence_ = 0;
  std::uint16_t voice_sequence_ = 0;
  std::optional<std::uint32_t> last_rtp_time_;
  std::deque<Bytes> sent_;  ///< The latest video packets, for sending again.
  std::size_t repeats_allowed_ = 0;
};

}  // namespace pitlink::pit
