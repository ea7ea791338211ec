#include <fmt/ranges.h>
#include <linux/can.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include <cstring>
#include <map>

#include "car/sensors/sensor_source.h"
#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/handle.h"

namespace pitlink::car {
namespace {

constexpr Duration kSurveyInterval = 500ms;
// The kernel stamps each frame, so taking them in batches costs no precision.
constexpr Duration kBatchInterval = 5ms;
constexpr int kSocketBytes = 4 << 20;

struct Bus {
  std::string name;
  bool running = false;
};

/// By the kernel's index.
std::map<int, Bus> survey_buses() {
  std::map<int, Bus> buses;
  const Descriptor probe(socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  const Handle<struct if_nameindex, if_freenameindex> all(if_nameindex());
  for (const auto* each = all.get(); each != nullptr && each->if_index != 0; ++each) {
    ifreq request{};
    std::strncpy(request.ifr_name, each->if_name, IFNAMSIZ - 1);
    if (ioctl(probe.get(), SIOCGIFHWADDR, &request) == 0 &&
        request.ifr_hwaddr.sa_family == ARPHRD_CAN &&
        ioctl(probe.get(), SIOCGIFFLAGS, &request) == 0)
      buses[static_cast<int>(each->if_index)] = {each->if_name,
                                                 (request.ifr_flags & IFF_RUNNING) != 0};
  }
  return buses;
}

Health judge_buses(const std::map<int, Bus>& buses, const std::vector<std::string>& wanted) {
  using enum Health::State;
  std::vector<std::string> names;
  for (const auto& [index, bus] : buses) {
    if (!bus.running)
      return {kFailed, fmt::format("{} is down or bus-off (set can_bitrate to the bus's own rate)",
                                   bus.name)};
    names.push_back(bus.name);
  }
  for (const auto& name : wanted) {
    if (std::ranges::count(names, name) == 0)
      return {kFailed,
              fmt::format("there is no CAN bus {} (`pitlink-car devices` lists them)", name)};
  }
  return names.empty() ? Health{} : Health{kOk, fmt::format("{}", fmt::join(names, ", "))};
}

/// One socket for all buses keeps their frames in order, and outlasts a bus that goes down or away.
class CanSocket {
 public:
  CanSocket() : socket_(socket(PF_CAN, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, CAN_RAW)) {
    const auto set = [&](int level, int option, int value) {
      return setsockopt(socket_.get(), level, option, &value, sizeof value) == 0;
    };
    const sockaddr_can every_bus{.can_family = AF_CAN};
    if (!socket_ || !set(SOL_SOCKET, SO_TIMESTAMP, 1) || !set(SOL_SOCKET, SO_RXQ_OVFL, 1) ||
        !set(SOL_CAN_RAW, CAN_RAW_FD_FRAMES, 1) ||
        bind(socket_.get(), reinterpret_cast<const sockaddr*>(&every_bus), sizeof every_bus) != 0)
      fail("cannot listen to CAN: {}", reason());
    if (!set(SOL_SOCKET, SO_RCVBUFFORCE, kSocketBytes)) set(SOL_SOCKET, SO_RCVBUF, kSocketBytes);
  }

  [[nodiscard]] bool wait(Duration timeout) const {
    pollfd ready{socket_.get(), POLLIN, 0};
    return poll(&ready, 1, static_cast<int>(whole_ms(timeout))) > 0;
  }

  /// Fills in all but the bus's name, and returns the bus's index. 0 when nothing waits.
  int receive(Reading& reading, const SensorOutlet& outlet) {
    canfd_frame raw{};
    sockaddr_can from{};
    iovec piece{&raw, sizeof raw};
    alignas(cmsghdr) std::array<char, 128> extras{};
    msghdr message{&from, sizeof from, &piece, 1, extras.data(), extras.size()};
    const auto size = recvmsg(socket_.get(), &message, 0);
    if (size < 0 && errno != EAGAIN && errno != EINTR) fail("cannot read from CAN: {}", reason());
    if (size <= 0) return 0;
    reading.at = now() - outlet.origin - read_extras(message, outlet);
    const bool fd = size == CANFD_MTU;
    auto& frame = reading.frame = {
        raw.can_id & CAN_EFF_MASK,          (raw.can_id & CAN_EFF_FLAG) != 0,
        (raw.can_id & CAN_RTR_FLAG) != 0,   fd,
        fd && (raw.flags & CANFD_BRS) != 0, std::min<std::uint8_t>(raw.len, fd ? 64 : 8)};
    std::copy_n(raw.data, frame.bytes().size(), frame.data.begin());
    return from.can_ifindex;
  }

 private:
  /// Returns how long ago the frame came.
  Duration read_extras(msghdr& message, const SensorOutlet& outlet) {
    Duration age{};
    for (auto* extra = CMSG_FIRSTHDR(&message); extra != nullptr;
         extra = CMSG_NXTHDR(&message, extra)) {
      if (extra->cmsg_type == SO_RXQ_OVFL) {
        const auto before = overflows_;
        std::memcpy(&overflows_, CMSG_DATA(extra), sizeof overflows_);
        outlet.skipped += overflows_ - before;
      } else if (extra->cmsg_type == SO_TIMESTAMP) {
        timeval stamp{};
        std::memcpy(&stamp, CMSG_DATA(extra), sizeof stamp);
        age = std::chrono::floor<Duration>(std::chrono::system_clock::now().time_since_epoch()) -
              std::chrono::seconds(stamp.tv_sec) - Duration(stamp.tv_usec);
      }
    }
    // The stamp is by the wall clock, which may just have been set.
    return age > 0us && age < 2s ? age : 0us;
  }

  Descriptor socket_;
  std::uint32_t overflows_ = 0;
};

}  // namespace

std::vector<std::string> list_can_buses() {
  std::vector<std::string> names;
  for (const auto& [index, bus] : survey_buses()) names.push_back(bus.name);
  return names;
}

void read_can_buses(const std::vector<std::string>& names, const SensorOutlet& outlet,
                    const std::stop_token& stop) {
  const auto is_wanted = [&](const Bus& bus) {
    return names.empty() || std::ranges::count(names, bus.name) > 0;
  };
  std::optional<CanSocket> can;
  Reading reading;
  while (!stop.stop_requested()) {
    auto buses = survey_buses();
    auto wanted = buses;
    std::erase_if(wanted, [&](const auto& entry) { return !is_wanted(entry.second); });
    // Opening one loads kernel modules, which a car without CAN has no use for.
    if (!can && !buses.empty()) can.emplace();
    const auto health = judge_buses(wanted, names);
    outlet.health.set(health.state, health.detail);
    if (!can) sleep_for(2 * kSurveyInterval, stop);
    for (const auto until = now() + kSurveyInterval;
         can && now() < until && sleep_for(kBatchInterval, stop) && can->wait(100ms);) {
      for (int index = 0; now() < until && (index = can->receive(reading, outlet)) != 0;) {
        if (!buses.contains(index)) buses.merge(survey_buses());
        const auto& bus = buses[index];
        reading.bus = bus.name;
        if (!bus.name.empty() && is_wanted(bus)) outlet.add(reading);
      }
    }
  }
}

}  // namespace pitlink::car
