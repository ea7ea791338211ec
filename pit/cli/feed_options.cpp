#include "pit/cli/feed_options.h"

namespace pitlink::pit {

void add_feed(Options& options, FeedTarget::Kind kind, Text url) {
  std::erase_if(options.feeds, [&](const FeedTarget& feed) { return feed.kind == kind; });
  options.feeds.push_back(FeedTarget::parse(kind, url));
}

void add_feed_options(CLI::App& app, Options& options) {
  add(app, "--mqtt", "URL", "Publish every sample to mqtt[s]://[USER@]HOST[:PORT][/TOPIC]",
      [&](Text text) { add_feed(options, FeedTarget::Kind::kMqtt, text); });
  add(app, "--influx", "URL",
      "Write every sample to InfluxDB at http[s]://[USER@]HOST[:PORT][/DATABASE]",
      [&](Text text) { add_feed(options, FeedTarget::Kind::kInflux, text); });
  // Options are taken in the order in which they were added, so the feeds are known by now.
  add(app, "--feed-ca", "FILE", "Trust this PEM certificate for those, in place of the system's",
      [&](Text text) {
        if (std::ranges::none_of(options.feeds, &FeedTarget::tls))
          fail("needs an mqtts:// or https:// URL");
        if (read_text(text, 4 << 20).find("-----BEGIN CERTIFICATE-----") == std::string::npos)
          fail("{} holds no certificate in PEM form", text);
        for (auto& feed : options.feeds) feed.trusted = text;
      });
}

}  // namespace pitlink::pit
