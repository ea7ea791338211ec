// A connection to a relay, through libavformat, with the certificate checked for rtmps://. For one
// thread.
#pragma once

#include <functional>
#include <string>

#include "common/sys/libav.h"

namespace pitlink::pit {

class RelayConnection {
 public:
  struct Relay {
    std::string url;
    std::string name;     ///< For errors, since the address may hold a secret.
    std::string ca_file;  ///< Empty for the system's certificates.
  };

  /// `gives_up` is asked during each wait, now and while writing. Throws when the relay cannot be
  /// reached or trusted.
  RelayConnection(Relay relay, std::function<bool()> gives_up);
  RelayConnection(const RelayConnection&) = delete;
  RelayConnection& operator=(const RelayConnection&) = delete;
  ~RelayConnection();

  [[nodiscard]] AVIOContext* stream() const { return stream_; }

 private:
  static int on_wait(void* connection);
  void demand_certificate();

  Relay relay_;
  std::function<bool()> gives_up_;
  bool opening_ = true;
  AVDictionary* options_ = nullptr;
  AVIOContext* stream_ = nullptr;
};

}  // namespace pitlink::pit
