#include "pit/share/rtc/dtls_srtp.h"

#include <openssl/err.h>

#include <array>

#include "common/sys/error.h"
#include "pit/share/rtc/network_order.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kSrtpKeyBytes = 16;
constexpr std::size_t kSrtpSaltBytes = 14;

srtp_t make_srtp(ByteView key, ByteView salt, srtp_ssrc_type_t direction) {
  Bytes both(key.begin(), key.end());
  append_bytes(both, salt);
  srtp_policy_t policy{};
  srtp_crypto_policy_set_rtp_default(&policy.rtp);
  srtp_crypto_policy_set_rtcp_default(&policy.rtcp);
  policy.ssrc.type = direction;
  policy.key = both.data();
  srtp_t made = nullptr;
  return srtp_create(&made, &policy) == srtp_err_status_ok ? made : nullptr;
}

}  // namespace

DtlsContext::DtlsContext() {
  static const bool kHasSrtp = srtp_init() == srtp_err_status_ok;
  if (!kHasSrtp || !context_ || SSL_CTX_use_certificate(get(), own_.certificate()) != 1 ||
      SSL_CTX_use_PrivateKey(get(), own_.key()) != 1)
    fail("cannot set up WebRTC's encryption");
  SSL_CTX_set_min_proto_version(get(), DTLS1_2_VERSION);
  SSL_CTX_set_options(get(), SSL_OP_NO_QUERY_MTU | SSL_OP_NO_TICKET);
  SSL_CTX_set_session_cache_mode(get(), SSL_SESS_CACHE_OFF);
  // The one that every browser must have.
  SSL_CTX_set_tlsext_use_srtp(get(), "SRTP_AES128_CM_SHA1_80");
  // A browser signs its own certificate. It is judged by its fingerprint, after the handshake.
  SSL_CTX_set_verify(get(), SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT,
                     [](int, X509_STORE_CTX*) { return 1; });
}

DtlsSrtp::DtlsSrtp(const DtlsContext& context, std::string peers_fingerprint)
    : peers_fingerprint_(std::move(peers_fingerprint)), ssl_(SSL_new(context.get())) {
  if (!ssl_) throw std::bad_alloc();
  SSL_set_bio(ssl_.get(), BIO_new(BIO_s_mem()), BIO_new(BIO_s_mem()));
  SSL_set_mtu(ssl_.get(), 1200);
  SSL_set_accept_state(ssl_.get());
}

Bytes DtlsSrtp::receive_handshake(ByteView packet) {
  if (ended_) return {};
  ERR_clear_error();
  BIO_write(SSL_get_rbio(ssl_.get()), packet.data(), static_cast<int>(packet.size()));
  std::array<std::uint8_t, 2048> unwanted{};
  const int result = SSL_read(ssl_.get(), unwanted.data(), unwanted.size());
  ended_ = result <= 0 && SSL_get_error(ssl_.get(), result) != SSL_ERROR_WANT_READ;
  if (!ended_ && !sending_ && SSL_is_init_finished(ssl_.get()) == 1) take_keys();
  return take_output();
}

Bytes DtlsSrtp::repeat_if_due() {
  if (ended_ || sending_) return {};
  DTLSv1_handle_timeout(ssl_.get());
  return take_output();
}

void DtlsSrtp::take_keys() {
  ended_ = true;
  const auto* certificate = SSL_get0_peer_certificate(ssl_.get());
  if (certificate == nullptr || fingerprint_of(*certificate) != peers_fingerprint_) return;
  // RFC 5764: the client's key, the server's key, the client's salt and the server's salt.
  constexpr std::string_view kLabel = "EXTRACTOR-dtls_srtp";
  std::array<std::uint8_t, 2 * (kSrtpKeyBytes + kSrtpSaltBytes)> material{};
  if (SSL_export_keying_material(ssl_.get(), material.data(), material.size(), kLabel.data(),
                                 kLabel.size(), nullptr, 0, 0) != 1)
    return;
  const auto keys = ByteView(material).first(2 * kSrtpKeyBytes);
  const auto salts = ByteView(material).last(2 * kSrtpSaltBytes);
  receiving_.reset(
      make_srtp(keys.first(kSrtpKeyBytes), salts.first(kSrtpSaltBytes), ssrc_any_inbound));
  sending_.reset(
      make_srtp(keys.last(kSrtpKeyBytes), salts.last(kSrtpSaltBytes), ssrc_any_outbound));
  ended_ = !receiving_ || !sending_;
}

Bytes DtlsSrtp::take_output() {
  BIO* output = SSL_get_wbio(ssl_.get());
  Bytes bytes(BIO_ctrl_pending(output));
  if (!bytes.empty()) BIO_read(output, bytes.data(), static_cast<int>(bytes.size()));
  return bytes;
}

bool DtlsSrtp::encrypt_rtp(Bytes& packet) {
  auto size = static_cast<int>(packet.size());
  packet.resize(packet.size() + SRTP_MAX_TRAILER_LEN);
  const bool done =
      open() && srtp_protect(sending_.get(), packet.data(), &size) == srtp_err_status_ok;
  packet.resize(size);
  return done;
}

Bytes DtlsSrtp::decrypt_rtcp(ByteView packet) {
  Bytes plain(packet.begin(), packet.end());
  auto size = static_cast<int>(plain.size());
  if (!open() || srtp_unprotect_rtcp(receiving_.get(), plain.data(), &size) != srtp_err_status_ok)
    return {};
  plain.resize(size);
  return plain;
}

}  // namespace pitlink::pit
