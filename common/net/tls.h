// TLS 1.3 with a pre-shared key, as bytes in and bytes out. Not thread-safe.
#pragma once

#include <memory>

#include "common/net/key.h"

struct ssl_st;
struct ssl_ctx_st;

namespace pitlink {

class TlsContext {
 public:
  enum class Role : std::uint8_t { kCar, kPit };

  TlsContext(Role role, const Key& key);
  TlsContext(const TlsContext&) = delete;
  TlsContext& operator=(const TlsContext&) = delete;
  ~TlsContext();

 private:
  friend class TlsStream;

  Role role_;
  Key key_;
  ssl_ctx_st* context_;
};

class TlsStream {
 public:
  enum class State : std::uint8_t { kHandshake, kOpen, kClosed, kWrongKey, kNotTls };

  /// The context must outlive the stream.
  explicit TlsStream(const TlsContext& context);
  TlsStream(const TlsStream&) = delete;
  TlsStream& operator=(const TlsStream&) = delete;
  ~TlsStream();

  /// Appends what `cipher` holds to `plain`, and any answer to `wire`. A pit starts its handshake
  /// by passing nothing.
  State receive(ByteView cipher, Bytes& plain, Bytes& wire);
  void send(ByteView plain, Bytes& wire);

 private:
  [[nodiscard]] State failure() const;
  void drain(Bytes& wire);

  ssl_st* ssl_;
  State state_ = State::kHandshake;
};

}  // namespace pitlink
