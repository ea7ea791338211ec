// The first message on every connection, in each direction.
#pragma once

#include <optional>
#include <string>

#include "proto/inbox.h"
#include "proto/link_terms.h"

namespace pitlink {

/// Both ends must have the same. It rises with each release that changes what they say.
constexpr int kProtocolVersion = 2;

using SessionId = std::uint64_t;

struct Greeting {
  int protocol = kProtocolVersion;
  SessionId session = 0;
  std::string name;
  int number = 0;          ///< The car's racing number.
  std::int64_t dial = 0;   ///< From the pit: rises with each connection, so a late one loses.
  bool take_over = false;  ///< From the pit.
  std::string refused;     ///< From the car: "busy", "protocol", or empty when the pit is let in.
  std::string holder;      ///< From the car, with "busy": the pit that is in control.
  /// From the pit: the session of a program that has ended on the same laptop, or 0 for none.
  SessionId replaces = 0;
  bool waiting = false;  ///< From the pit: the last that it heard from this car was "busy".
  bool standby = false;  ///< From the pit: this connection is only to be kept warm.
  std::optional<LinkTerms> terms;  ///< From the pit.
};

[[nodiscard]] std::string to_hex(std::uint64_t id);
[[nodiscard]] std::optional<std::uint64_t> parse_hex(std::string_view text);

void append_greeting(Bytes& out, const Greeting& greeting);
[[nodiscard]] std::optional<Greeting> parse_greeting(ByteView message);

/// Reads a stranger's greeting in bounded memory, before any session is spent on it.
class GreetingReader {
 public:
  [[nodiscard]] std::optional<Greeting> feed(ByteView bytes);
  [[nodiscard]] bool failed() const { return failed_; }
  /// Everything so far, for the session that takes the connection.
  [[nodiscard]] ByteView received() const { return received_; }

 private:
  Bytes received_;
  PacketReader packets_;
  Inbox inbox_;
  bool failed_ = false;
};

}  // namespace pitlink
