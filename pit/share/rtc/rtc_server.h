// Sends picture and voice to browsers by WebRTC, on one thread for all of them. Any thread.
#pragma once

#include "common/sys/file.h"
#include "pit/share/rtc/media_feed.h"

namespace pitlink::pit {

class RtcServer {
 public:
  struct Request {
    std::string viewer;  ///< Each has one call, which a new one replaces.
    std::string offer;
    std::vector<std::string> addresses;  ///< Of this machine, for the browser to try.
    std::uint16_t tcp_port = 0;
  };

  RtcServer();
  ~RtcServer();

  /// Nothing may be added to it once the server is gone.
  [[nodiscard]] std::shared_ptr<MediaFeed> make_feed();
  /// Returns the answer. Throws on an offer that cannot be served.
  [[nodiscard]] std::string call(const Request& request, std::shared_ptr<MediaFeed> feed);
  void hang_up(const std::string& viewer);
  /// Takes a TCP connection on which a browser has begun its checks.
  void adopt(Descriptor connection);

  /// How many calls get the car's H.264 as it came.
  [[nodiscard]] int passing_through() const;

 private:
  class Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace pitlink::pit
