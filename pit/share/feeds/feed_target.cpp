#include "pit/share/feeds/feed_target.h"

#include <cstring>

#include "common/sys/error.h"
#include "pit/outings/formats/glib_text.h"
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
  const std::string whole(url);
  if (std::ranges::any_of(url, [](unsigned char letter) { return letter <= ' ' || letter == '#'; }))
    fail("a URL has no spaces and no \"#\" (write %20 for a space)");
  const Handle<GUri, g_uri_unref> uri(
      g_uri_parse(whole.c_str(),
                  static_cast<GUriFlags>(G_URI_FLAGS_HAS_PASSWORD | G_URI_FLAGS_ENCODED), nullptr));
  // A password with "/" or "@" in it is not taken for one, or makes the URL unreadable.
  const bool has_password = uri ? g_uri_get_password(uri.get()) != nullptr ||
                                      std::strchr(g_uri_get_path(uri.get()), '@') != nullptr
                                : url.find('@') != std::string_view::npos;
  if (has_password || has_secret_parameter(url))
    fail("a password in the URL shows in the list of processes; put it in {}",
         mqtt ? "PITLINK_MQTT_PASSWORD" : "PITLINK_INFLUX_PASSWORD or PITLINK_INFLUX_TOKEN");
  if (!uri) fail("the URL's host, port or \"%\" is wrong");
  const auto part = [&](auto get) {
    return std::string(get(uri.get()) != nullptr ? get(uri.get()) : "");
  };
  const int port = g_uri_get_port(uri.get());
  if (part(g_uri_get_host).empty()) fail("the URL names no host");
  if (port == 0) fail("the URL's port must be from 1 to 65535");
  FeedTarget target{.kind = kind, .tls = scheme->tls};
  target.user = percent_decoded(part(g_uri_get_user));
  target.address = {part(g_uri_get_host),
                    port > 0 ? static_cast<std::uint16_t>(port) : scheme->port};
  target.path = part(g_uri_get_path).erase(0, 1);
  if (const auto query = part(g_uri_get_query); !query.empty()) target.path += "?" + query;
  // Making one does not connect, and checks the rest.
  (void)make_feed_server(target);
  return target;
}

std::string percent_decoded(const std::string& text) {
  auto decoded = from_glib(g_uri_unescape_string(text.c_str(), nullptr));
  if (decoded.empty() && !text.empty()) fail("a URL cannot hold %00");
  return decoded;
}

}  // namespace pitlink::pit
