#include "common/wifi/supplicant_socket.h"

#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <array>

namespace pitlink {

std::string ask_supplicant(const fs::path& socket_path, const std::string& command) {
  constexpr int kPatienceMs = 500;
  // With a socket for each question, a late answer cannot pass for the next one's.
  const Descriptor line(socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  sockaddr_un address{.sun_family = AF_UNIX};
  const auto* plain = reinterpret_cast<const sockaddr*>(&address);
  // Binding with no name makes the kernel choose one, to which the answer can go.
  if (bind(line.get(), plain, sizeof address.sun_family) != 0) return {};
  socket_path.native().copy(address.sun_path, sizeof address.sun_path - 1);
  if (connect(line.get(), plain, sizeof address) != 0) return {};
  if (send(line.get(), command.data(), command.size(), 0) < 0) return {};

  pollfd ready{line.get(), POLLIN, 0};
  if (poll(&ready, 1, kPatienceMs) <= 0) return {};
  std::array<char, 8192> answer{};
  const auto size = recv(line.get(), answer.data(), answer.size(), 0);
  return size > 0 ? std::string(answer.data(), static_cast<std::size_t>(size)) : std::string();
}

std::string supplicant_field(const std::string& answer, const std::string& key) {
  const auto lines = "\n" + answer;
  const auto found = lines.find("\n" + key + "=");
  if (found == std::string::npos) return {};
  const auto start = found + key.size() + 2;
  return lines.substr(start, lines.find('\n', start) - start);
}

}  // namespace pitlink
