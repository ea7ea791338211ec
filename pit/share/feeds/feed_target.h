// A server that samples are sent to, as the command line names it. Any thread.
#pragma once

#include <optional>

#include "common/net/address.h"
#include "common/sys/file.h"

namespace pitlink::pit {

struct FeedTarget {
  enum class Kind : std::uint8_t { kMqtt, kInflux };

  Kind kind = Kind::kMqtt;
  bool tls = false;
  std::string user;
  Address address;
  std::string path;  ///< After the first "/", with any query.
  fs::path trusted;  ///< The certificates to trust. Empty for the system's.

  /// Throws for a wrong URL, one with a password, and a kind that this build lacks. No error
  /// repeats the URL.
  [[nodiscard]] static FeedTarget parse(Kind kind, std::string_view url);
  /// By its scheme. Empty for what is no such URL.
  [[nodiscard]] static std::optional<Kind> kind_of(std::string_view url);

  /// "MQTT" or "InfluxDB".
  [[nodiscard]] const char* title() const { return kind == Kind::kMqtt ? "MQTT" : "InfluxDB"; }
  /// "mqtt" or "influx".
  [[nodiscard]] const char* key() const { return kind == Kind::kMqtt ? "mqtt" : "influx"; }
};

/// Turns "%20" into a space.
[[nodiscard]] std::string percent_decoded(const std::string& text);

}  // namespace pitlink::pit
