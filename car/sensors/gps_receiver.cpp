#include <fcntl.h>
#include <netdb.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include "car/sensors/sensor_source.h"
#include "common/net/address.h"
#include "common/sensors/gps_splitter.h"
#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/handle.h"

namespace pitlink::car {
namespace {

// The usual ones first.
constexpr auto kBaudRates = std::to_array<std::pair<int, speed_t>>({{9600, B9600},
                                                                    {115200, B115200},
                                                                    {38400, B38400},
                                                                    {57600, B57600},
                                                                    {4800, B4800},
                                                                    {19200, B19200},
                                                                    {230400, B230400},
                                                                    {460800, B460800},
                                                                    {921600, B921600}});
// Even the slowest receiver speaks within this.
constexpr Duration kSilentAfter = 2200ms;

Descriptor dial_gpsd(const std::string& source) {
  constexpr std::string_view kScheme = "gpsd://";
  const auto address =
      parse_address(source == "gpsd" ? "127.0.0.1" : source.substr(kScheme.size()), 2947);
  const addrinfo wanted{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(address.host.c_str(), std::to_string(address.port).c_str(), &wanted, &found) != 0)
    fail("cannot find gpsd's host {}", address.host);
  const Handle<addrinfo, freeaddrinfo> list(found);
  for (const auto* each = found; each != nullptr; each = each->ai_next) {
    Descriptor line(socket(each->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0));
    const timeval patience{1, 0};
    setsockopt(line.get(), SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    constexpr std::string_view kWatch = "?WATCH={\"enable\":true,\"nmea\":true};\n";
    if (connect(line.get(), each->ai_addr, each->ai_addrlen) == 0 &&
        write(line.get(), kWatch.data(), kWatch.size()) == std::ssize(kWatch))
      return line;
  }
  fail("cannot reach gpsd at {} (is it running?)", to_string(address));
}

Descriptor open_serial(const std::string& device) {
  Descriptor line(open(device.c_str(), O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  if (!line)
    fail("cannot open {}: {}{}", device, reason(),
         errno == EACCES ? " (add the user to the \"dialout\" group)" : "");
  return line;
}

/// Does nothing to a socket or a pipe.
void set_baud(const Descriptor& line, speed_t speed) {
  termios mode{};
  if (tcgetattr(line.get(), &mode) != 0) return;
  cfmakeraw(&mode);
  mode.c_cflag |= CLOCAL | CREAD;
  cfsetspeed(&mode, speed);
  tcsetattr(line.get(), TCSANOW, &mode);
}

void listen_to(const Descriptor& line, const std::string& name, int baud,
               const SensorOutlet& outlet, const std::stop_token& stop) {
  auto rate = static_cast<std::size_t>(
                  std::ranges::find(kBaudRates, baud, &std::pair<int, speed_t>::first) -
                  kBaudRates.begin()) %
              kBaudRates.size();
  set_baud(line, kBaudRates.at(rate).second);
  GpsSplitter splitter;
  bool speaks_ubx = false;
  std::array<char, 1024> block{};
  for (auto heard_at = now(); !stop.stop_requested();) {
    if (now() - heard_at > kSilentAfter) {
      // A host that has lost its power never closes the connection.
      if (name.starts_with("gpsd")) fail("{} gives no NMEA (does it have a receiver?)", name);
      outlet.health.set(
          Health::State::kFailed,
          name + " gives no NMEA, and no fix in UBX (check the wiring, and gps_baud)");
      // Any sound message shows that the rate is right.
      if (baud == 0 && !speaks_ubx)
        set_baud(line, kBaudRates.at(++rate % kBaudRates.size()).second);
      speaks_ubx = false;
      heard_at = now();
    }
    pollfd ready{line.get(), POLLIN, 0};
    if (poll(&ready, 1, 200) <= 0) continue;
    const auto size = read(line.get(), block.data(), block.size());
    if (size < 0 && (errno == EAGAIN || errno == EINTR)) continue;
    if (size <= 0) fail("{} has gone (plug it in)", name);
    const auto skipped = splitter.skipped();
    const auto messages = splitter.ubx_messages();
    for (const char byte : std::span(block).first(static_cast<std::size_t>(size)))
      splitter.add(byte);
    speaks_ubx = speaks_ubx || splitter.ubx_messages() > messages;
    while (auto sentence = splitter.take()) {
      heard_at = now();
      outlet.health.set(Health::State::kOk, name);
      outlet.add({.at = heard_at - outlet.origin, .sentence = std::move(*sentence)});
    }
    outlet.skipped += splitter.skipped() - skipped;
  }
}

}  // namespace

std::vector<fs::path> list_gps_receivers() {
  std::vector<fs::path> found;
  std::error_code ignored;
  if (fs::exists("/dev/gps0", ignored)) found.emplace_back("/dev/gps0");
  for (const auto& entry : fs::directory_iterator("/dev/serial/by-id", ignored)) {
    const auto name = entry.path().filename().string();
    if (std::ranges::any_of(std::array{"GPS", "GNSS", "u-blox"},
                            [&](const char* word) { return name.find(word) != std::string::npos; }))
      found.push_back(entry.path());
  }
  std::ranges::sort(found);
  return found;
}

void read_gps(const std::string& source, int baud, const SensorOutlet& outlet,
              const std::stop_token& stop) {
  auto name = source;
  while (name == "auto") {
    if (const auto found = list_gps_receivers(); !found.empty()) {
      name = found.front();
    } else if (!sleep_for(1s, stop)) {
      return;
    }
  }
  listen_to(name.starts_with("gpsd") ? dial_gpsd(name) : open_serial(name), name, baud, outlet,
            stop);
}

}  // namespace pitlink::car
