#include "car/sensors/can_setup.h"

#include <linux/can/netlink.h>
#include <netlink/route/link.h>
#include <netlink/route/link/can.h>
#include <unistd.h>

#include <map>

#include "car/sensors/sensor_source.h"
#include "common/sys/clock.h"
#include "common/sys/handle.h"
#include "common/sys/log.h"
#include "common/sys/run_program.h"
#include "common/sys/signals.h"

namespace pitlink::car {
namespace {

constexpr Duration kSetupInterval = 500ms;
// The tool's own complaint reaches the log on each try.
constexpr Duration kPauseAfterRefusal = 5s;

std::optional<CanBusState> read_bus_state(const std::string& name) {
  const Handle<nl_sock, nl_socket_free> socket(nl_socket_alloc());
  rtnl_link* found = nullptr;
  if (!socket || nl_connect(socket.get(), NETLINK_ROUTE) < 0 ||
      rtnl_link_get_kernel(socket.get(), 0, name.c_str(), &found) < 0)
    return std::nullopt;
  const Handle<rtnl_link, rtnl_link_put> link(found);
  CanBusState bus{.name = name,
                  .has_controller = rtnl_link_is_can(found) != 0,
                  .up = (rtnl_link_get_flags(found) & rtnl_link_str2flags("up")) != 0};
  if (!bus.has_controller) return bus;
  std::uint32_t state = 0;
  std::uint32_t modes = 0;
  rtnl_link_can_state(found, &state);
  rtnl_link_can_get_ctrlmode(found, &modes);
  rtnl_link_can_get_bitrate(found, &bus.bitrate);
  rtnl_link_can_get_restart_ms(found, &bus.restart_ms);
  bus.bus_off = state == CAN_STATE_BUS_OFF;
  bus.listen_only = (modes & CAN_CTRLMODE_LISTENONLY) != 0;
  return bus;
}

void set_up_bus(const CanBusState& bus, int bitrate, bool listen_only) {
  const auto set = [&](Words words) {
    words.insert(words.begin(), {"ip", "link", "set", "dev", bus.name});
    return program_succeeds(words);
  };
  if (bus.has_controller) {
    set({"down"});
    if (!set({"type", "can", "bitrate", std::to_string(bitrate)}))
      fail("{} refuses {} bit/s", bus.name, bitrate);
    // A bus that was meant only to listen stays down rather than acknowledge frames.
    if (bus.listen_only != listen_only &&
        !set({"type", "can", "listen-only", listen_only ? "on" : "off"}))
      fail("{} cannot be set to only listen (remove can_listen_only)", bus.name);
    // Some drivers refuse this, and gs_usb may take it and never act. Those are found bus-off at
    // the next look, and set up anew.
    if (bus.restart_ms == 0) set({"type", "can", "restart-ms", "100"});
  }
  if (!set({"up"})) fail("{} does not come up", bus.name);
}

/// One bus's trouble must not keep the others down.
class BusKeeper {
 public:
  explicit BusKeeper(const std::string& name) : name_(name), health_("CAN set-up") {}

  void tend(int bitrate, bool listen_only) {
    const auto bus = read_bus_state(name_);
    if (!bus || now() < next_try_ || !needs_setup(*bus, bitrate, listen_only)) return;
    try {
      set_up_bus(*bus, bitrate, listen_only);
      const auto how =
          fmt::format(" at {} bit/s{}", bitrate, listen_only ? ", listening only" : "");
      health_.set(Health::State::kOk, name_ + " is up" + (bus->has_controller ? how : ""));
    } catch (const std::runtime_error& error) {
      health_.set(Health::State::kFailed, error.what());
      next_try_ = now() + kPauseAfterRefusal;
    }
  }

 private:
  std::string name_;
  HealthLight health_;
  Time next_try_;
};

}  // namespace

bool needs_setup(const CanBusState& bus, int bitrate, bool listen_only) {
  if (!bus.up) return true;
  if (!bus.has_controller) return false;
  // A controller gives the nearest rate that its clock can, and the kernel allows it 5%.
  const bool rate_fits = std::abs(std::int64_t{bus.bitrate} - bitrate) <= bitrate / 20;
  return !rate_fits || bus.listen_only != listen_only || bus.bus_off;
}

std::jthread start_can_setup(const SensorConfig& config) {
  if (config.can_bitrates.empty() || geteuid() != 0) return {};
  return start_worker("can set-up", [config](const std::stop_token& stop) {
    std::map<std::string, BusKeeper> keepers;
    do {
      for (const auto& name : list_can_buses()) {
        if (const int bitrate = config.bitrate_of(name); bitrate > 0)
          keepers.try_emplace(name, name).first->second.tend(bitrate, config.can_listen_only);
      }
    } while (sleep_for(kSetupInterval, stop));
  });
}

void keep_can_up(const SensorConfig& config) {
  if (config.can_bitrates.empty())
    return log_info("can_bitrate is not set, so the CAN buses are left as they are");
  if (geteuid() != 0) fail("setting up CAN needs root");
  const auto worker = start_can_setup(config);
  while (!wait_for_stop_signal(1h)) {
  }
}

}  // namespace pitlink::car
