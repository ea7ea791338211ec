// The bytes of MoTeC's .ld format, which is not published. Every offset and constant is that of a
// log from an ADL logger. Any thread.
#pragma once

#include <span>
#include <string>

#include "common/sensors/log_account.h"

namespace pitlink::pit {

struct LdSession {
  WallTime started;
  std::string driver;
  std::string vehicle;
  std::string venue;
  std::string session;
};

struct LdChannel {
  enum class Type : std::uint8_t { kInt16, kInt32, kFloat };

  std::string name;        ///< At most 31 letters of ASCII.
  std::string short_name;  ///< 7.
  std::string unit;        ///< 11.
  Type type = Type::kFloat;
  int decimals = 0;  ///< An integer counts in these.
  int rate_hz = 1;
  std::int64_t samples = 0;
  std::int32_t least = 0;  ///< Of the integers.
  std::int32_t most = 0;

  [[nodiscard]] int sample_bytes() const { return type == Type::kInt16 ? 2 : 4; }
  [[nodiscard]] std::int64_t bytes() const { return samples * sample_bytes(); }
};

/// All that comes before the samples, which follow channel by channel.
[[nodiscard]] std::string ld_head(const LdSession& session, std::span<const LdChannel> channels);

}  // namespace pitlink::pit
