#include "car/net/announcer.h"

#include <avahi-client/publish.h>
#include <avahi-common/error.h>

#include "common/net/avahi_client.h"
#include "common/net/key.h"
#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/worker.h"
#include "proto/plain_text.h"

namespace pitlink::car {

std::jthread start_announcing(const Config& config) {
  const auto& host = config.listen.host;
  if (!config.announce || host.starts_with("127.") || host == "::1" || host == "localhost")
    return {};
  const std::array texts{"name=" + config.name, fmt::format("number={}", config.number),
                         "key=" + (config.insecure ? "" : fingerprint(read_key(config.key_file)))};
  // Two cars may have one name, but never two services.
  const auto service = fmt::format("{} {:06x}", plain_text(config.name, 48), random_id() >> 40);
  const auto announce = [=, port = config.listen.port](AvahiClient& client) {
    auto* group = avahi_entry_group_new(&client, nullptr, nullptr);
    if (group == nullptr ||
        avahi_entry_group_add_service(
            group, AVAHI_IF_UNSPEC, AVAHI_PROTO_UNSPEC, {}, service.c_str(), kServiceType, nullptr,
            nullptr, port, texts[0].c_str(), texts[1].c_str(), texts[2].c_str(), nullptr) < 0 ||
        avahi_entry_group_commit(group) < 0)
      fail("cannot announce the car: {}", avahi_strerror(avahi_client_errno(&client)));
  };
  return start_worker("announcer", [announce](const std::stop_token& stop) {
    // At boot the daemon may be a moment behind.
    while (sleep_for(1s, stop)) run_avahi_client(announce, stop);
  });
}

}  // namespace pitlink::car
