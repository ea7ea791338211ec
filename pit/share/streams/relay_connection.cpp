#include "pit/share/streams/relay_connection.h"

#include "common/sys/error.h"

namespace pitlink::pit {

RelayConnection::RelayConnection(Relay relay, std::function<bool()> gives_up)
    : relay_(std::move(relay)), gives_up_(std::move(gives_up)) {
  demand_certificate();
  (void)take_libav_complaints();
  const AVIOInterruptCB callback{on_wait, this};
  const int result =
      avio_open2(&stream_, relay_.url.c_str(), AVIO_FLAG_WRITE, &callback, &options_);
  opening_ = false;
  av_dict_free(&options_);
  if (result >= 0) return;
  // The error's code is the same for nearly any failure.
  const auto complaints = take_libav_complaints();
  if (complaints.find("match hostname") != std::string::npos)
    fail("cannot trust {}: its certificate is for another name", relay_.name);
  if (complaints.find("certificate") != std::string::npos) {
    fail("cannot trust {}: its certificate is out of date, or not signed by {}", relay_.name,
         relay_.ca_file.empty()
             ? "an authority that the system knows (--publish-ca names a private one)"
             : relay_.ca_file);
  }
  av_check(result == AVERROR_EXIT ? AVERROR(ETIMEDOUT) : result, "reach " + relay_.name);
}

RelayConnection::~RelayConnection() { avio_close(stream_); }

int RelayConnection::on_wait(void* connection) {
  auto& self = *static_cast<RelayConnection*>(connection);
  // The TLS layer takes its options out of the list. To log in, RTMP then connects again with what
  // is left, and would check nothing. It waits for the relay's answer first, which brings it here.
  if (self.opening_) self.demand_certificate();
  return self.gives_up_() ? 1 : 0;
}

void RelayConnection::demand_certificate() {
  if (!relay_.url.starts_with("rtmps://")) return;
  av_dict_set(&options_, "tls_verify", "1", AV_DICT_DONT_OVERWRITE);
  if (!relay_.ca_file.empty())
    av_dict_set(&options_, "ca_file", relay_.ca_file.c_str(), AV_DICT_DONT_OVERWRITE);
}

}  // namespace pitlink::pit
