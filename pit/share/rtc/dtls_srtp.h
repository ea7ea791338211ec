// The encryption of one call: the server's side of the DTLS handshake, and then SRTP. Not
// thread-safe.
#pragma once

#include <openssl/ssl.h>
#include <srtp2/srtp.h>

#include <optional>

#include "pit/share/rtc/certificate.h"
#include "proto/units.h"

namespace pitlink::pit {

class DtlsContext {
 public:
  DtlsContext();

  [[nodiscard]] std::string fingerprint() const { return fingerprint_of(*own_.certificate()); }
  [[nodiscard]] SSL_CTX* get() const { return context_.get(); }

 private:
  Certificate own_ = Certificate::make({});
  Handle<SSL_CTX, SSL_CTX_free> context_{SSL_CTX_new(DTLS_server_method())};
};

class DtlsSrtp {
 public:
  /// Only a browser whose certificate has this fingerprint gets the keys.
  DtlsSrtp(const DtlsContext& context, std::string peers_fingerprint);

  /// Both return what to send back, if anything.
  [[nodiscard]] Bytes receive_handshake(ByteView packet);
  [[nodiscard]] Bytes repeat_if_due();

  [[nodiscard]] bool open() const { return sending_ != nullptr && !ended_; }
  /// The browser has closed the call, or has failed to prove itself.
  [[nodiscard]] bool ended() const { return ended_; }

  /// In place. False when it is not to be sent.
  [[nodiscard]] bool encrypt_rtp(Bytes& packet);
  /// Empty when it is forged or repeated.
  [[nodiscard]] Bytes decrypt_rtcp(ByteView packet);

 private:
  using Srtp = Handle<srtp_ctx_t, srtp_dealloc>;

  void take_keys();
  [[nodiscard]] Bytes take_output();

  std::string peers_fingerprint_;
  Handle<SSL, SSL_free> ssl_;
  Srtp sending_;
  Srtp receiving_;
  bool ended_ = false;
};

}  // namespace pitlink::pit
