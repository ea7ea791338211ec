#include "common/net/avahi_client.h"

#include <avahi-common/simple-watch.h>

#include <utility>
#include "common/sys/error.h"
#include "common/sys/handle.h"

namespace pitlink {

void run_avahi_client(const std::function<void(AvahiClient&)>& on_ready,
                      const std::stop_token& stop) {
  const Handle<AvahiSimplePoll, avahi_simple_poll_free> loop(avahi_simple_poll_new());
  const Handle<AvahiClient, avahi_client_free> client(
      avahi_client_new(avahi_simple_poll_get(loop.get()), {}, nullptr, nullptr, nullptr));
  for (bool ready = false; !stop.stop_requested(); avahi_simple_poll_iterate(loop.get(), 250)) {
    const auto state = client ? avahi_client_get_state(client.get()) : AVAHI_CLIENT_FAILURE;
    if (state == AVAHI_CLIENT_FAILURE)
      fail("avahi-daemon is not running, so cars are found by address only");
    // When the machine gets a new name, all has to be announced again.
    if (ready && state != AVAHI_CLIENT_S_RUNNING) return;
    if (state == AVAHI_CLIENT_S_RUNNING && !ready) {
      ready = true;
      on_ready(*client);
    }
  }
}

}  // namespace pitlink
