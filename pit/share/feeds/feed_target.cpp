#include "pit/share/feeds/feed_target.h"

#include "common/sensors/words.h"
#include "common/sys/error.h"
#include "pit/share/feeds/feed_server.h"

namespace pitlink::pit {
namespace {

struct FeedScheme {
  std::string_view start;
  FeedTarget::Kind kind;
  bool tls;
  std::uint16_t port;
};

constexpr auto kFeedSchemes =
    std::to_array<FeedScheme>({{"mqtt://", FeedTarget::Kind::kMqtt, false, 1883},
                               {"mqtts://", FeedTarget::Kind::kMqtt, true, 8883},
                               {"http://", FeedTarget::Kind::kInflux, false, 8086},
                               {"https://", FeedTarget::Kind::kInflux, true, 443}});

const FeedScheme* scheme_of(std::string_view url) {
  const auto* scheme = std::ranges::find_if(
      kFeedSchemes, [&](const FeedScheme& each) { return url.starts_with(each.start); });
  return scheme == kFeedSchemes.end() ? nullptr : scheme;
}

bool has_secret_parameter(std::string_view url) {
  return std::ranges::any_of(
      std::array{"?p=", "&p=", "password=", "token="},
      [&](const char* name) { return url.find(name) != std::string_view::npos; });
}

}  // namespace

std::optional<FeedTarget::Kind> FeedTarget::kind_of(std::string_view url) {
  const auto* scheme = scheme_of(url);
  return scheme != nullptr ? std::optional(scheme->kind) : std::nullopt;
}

FeedTarget FeedTarget::parse(Kind kind, std::string_view url) {
  const bool mqtt = kind == Kind::kMqtt;
  const auto* scheme = scheme_of(url);
  if (scheme == nullptr || scheme->kind != kind)
    fail("must be {}", mqtt ? "mqtt://[USER@]HOST[:PORT][/TOPIC], or the same with mqtts://"
                            : "http://[USER@]HOST[:PORT][/DATABASE], or the same with https://");
  url.remove_prefix(scheme->start.size());
  FeedTarget target{.kind = kind, .tls = scheme->tls};
  const auto at_sign = url.rfind('@');
  const auto user = url.substr(0, at_sign == std::string_view::npos ? 0 : at_sign);
  if (user.find_first_of(":/") != std::string_view::npos || has_secret_parameter(url))
    fail("a password in the URL shows in the list of processes; put it in {}",
         mqtt ? "PITLINK_MQTT_PASSWORD" : "PITLINK_INFLUX_PASSWORD or PITLINK_INFLUX_TOKEN");
  if (std::ranges::any_of(url, [](unsigned char letter) { return letter <= ' ' || letter == '#'; }))
    fail("a URL has no spaces and no \"#\" (write %20 for a space)");
  target.user = percent_decoded(user);
  url.remove_prefix(at_sign + 1);
  const auto host = url.substr(0, url.find_first_of("/?"));
  target.address = parse_address(host, scheme->port);
  if (target.address.host.empty()) fail("the URL names no host");
  target.path = url.substr(host.size() + (url.substr(host.size()).starts_with('/') ? 1 : 0));
  // Making one does not connect, and checks the rest.
  (void)make_feed_server(target);
  return target;
}

std::string percent_decoded(std::string_view text) {
  std::string decoded;
  while (!text.empty()) {
    std::uint8_t byte = 0;
    const bool coded = text[0] == '%' && read_hex_byte(text.substr(1, 2), byte);
    decoded += coded ? static_cast<char>(byte) : text[0];
    text.remove_prefix(coded ? 3 : 1);
  }
  return decoded;
}

}  // namespace pitlink::pit
