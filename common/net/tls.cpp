#include "common/net/tls.h"

#include <openssl/err.h>
#include <openssl/ssl.h>

#include "common/sys/error.h"
#include "common/sys/handle.h"

namespace pitlink {
namespace {

constexpr std::string_view kIdentity = "pitlink";
// A record opens only when all of it has come. One radio packet each keeps voice from waiting.
constexpr int kRecordBytes = 1400;

SSL_SESSION* session_for(SSL* ssl) {
  constexpr std::array<unsigned char, 2> kAes128GcmSha256{0x13, 0x01};
  const auto& key = *static_cast<const Key*>(SSL_CTX_get_app_data(SSL_get_SSL_CTX(ssl)));
  Handle<SSL_SESSION, SSL_SESSION_free> session(SSL_SESSION_new());
  const bool made =
      session && SSL_SESSION_set1_master_key(session.get(), key.data(), key.size()) == 1 &&
      SSL_SESSION_set_cipher(session.get(), SSL_CIPHER_find(ssl, kAes128GcmSha256.data())) == 1 &&
      SSL_SESSION_set_protocol_version(session.get(), TLS1_3_VERSION) == 1;
  return made ? session.release() : nullptr;
}

int offer_key(SSL* ssl, const EVP_MD* /*digest*/, const unsigned char** identity, std::size_t* size,
              SSL_SESSION** session) {
  *identity = as_bytes(kIdentity).data();
  *size = kIdentity.size();
  *session = session_for(ssl);
  return *session != nullptr ? 1 : 0;
}

int find_key(SSL* ssl, const unsigned char* identity, std::size_t size, SSL_SESSION** session) {
  *session = as_text({identity, size}) == kIdentity ? session_for(ssl) : nullptr;
  return 1;
}

}  // namespace

TlsContext::TlsContext(Role role, const Key& key)
    : role_(role), key_(key), context_(SSL_CTX_new(TLS_method())) {
  if (context_ == nullptr) fail("cannot set up TLS: is OpenSSL 3 installed?");
  SSL_CTX_set_app_data(context_, &key_);
  SSL_CTX_set_min_proto_version(context_, TLS1_3_VERSION);
  SSL_CTX_set_ciphersuites(context_, "TLS_AES_128_GCM_SHA256:TLS_CHACHA20_POLY1305_SHA256");
  // OpenSSL 3.5 would add a post-quantum share of over 1 kB each way, and so more radio packets to
  // every reconnection. Every release offers X25519 first.
  SSL_CTX_set1_groups_list(context_, "X25519:P-256");
  SSL_CTX_set_num_tickets(context_, 0);
  SSL_CTX_set_session_cache_mode(context_, SSL_SESS_CACHE_OFF);
  SSL_CTX_clear_options(context_, SSL_OP_ENABLE_MIDDLEBOX_COMPAT);
  SSL_CTX_set_max_send_fragment(context_, kRecordBytes);
  if (role == Role::kCar) {
    SSL_CTX_set_psk_find_session_callback(context_, find_key);
  } else {
    SSL_CTX_set_psk_use_session_callback(context_, offer_key);
    // No authority is trusted, so a server that shows a certificate instead of the key fails.
    SSL_CTX_set_verify(context_, SSL_VERIFY_PEER, nullptr);
  }
}

TlsContext::~TlsContext() { SSL_CTX_free(context_); }

TlsStream::TlsStream(const TlsContext& context) : ssl_(SSL_new(context.context_)) {
  if (ssl_ == nullptr) throw std::bad_alloc();
  SSL_set_bio(ssl_, BIO_new(BIO_s_mem()), BIO_new(BIO_s_mem()));
  context.role_ == TlsContext::Role::kCar ? SSL_set_accept_state(ssl_)
                                          : SSL_set_connect_state(ssl_);
}

TlsStream::~TlsStream() { SSL_free(ssl_); }

TlsStream::State TlsStream::receive(ByteView cipher, Bytes& plain, Bytes& wire) {
  ERR_clear_error();
  if (!cipher.empty())
    BIO_write(SSL_get_rbio(ssl_), cipher.data(), static_cast<int>(cipher.size()));
  std::array<std::uint8_t, 2048> block;  // NOLINT(*-member-init): written before it is read
  int got = 0;
  while ((got = SSL_read(ssl_, block.data(), block.size())) > 0) {
    plain.insert(plain.end(), block.begin(), block.begin() + got);
  }
  if (state_ == State::kHandshake && SSL_is_init_finished(ssl_) == 1) state_ = State::kOpen;
  if (SSL_get_error(ssl_, got) != SSL_ERROR_WANT_READ) state_ = failure();
  drain(wire);
  return state_;
}

TlsStream::State TlsStream::failure() const {
  if (state_ != State::kHandshake) return State::kClosed;
  switch (ERR_GET_REASON(ERR_peek_error())) {
    case SSL_R_BINDER_DOES_NOT_VERIFY:
    case SSL_R_TLSV1_ALERT_DECRYPT_ERROR:
    case SSL_R_SSLV3_ALERT_ILLEGAL_PARAMETER: return State::kWrongKey;
    default: return State::kNotTls;
  }
}

void TlsStream::send(ByteView plain, Bytes& wire) {
  ERR_clear_error();
  if (!plain.empty() && SSL_write(ssl_, plain.data(), static_cast<int>(plain.size())) <= 0)
    state_ = State::kClosed;
  drain(wire);
}

void TlsStream::drain(Bytes& wire) {
  BIO* output = SSL_get_wbio(ssl_);
  const auto size = BIO_ctrl_pending(output);
  if (size == 0) return;
  wire.resize(wire.size() + size);
  BIO_read(output, &wire[wire.size() - size], static_cast<int>(size));
}

}  // namespace pitlink
