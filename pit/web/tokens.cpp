#include "pit/web/tokens.h"

#include <fmt/ranges.h>
#include <openssl/crypto.h>

#include "common/sys/error.h"
#include "common/sys/log.h"
#include "common/sys/machine.h"
#include "pit/share/rtc/certificate.h"
#include "pit/web/shared_port.h"

namespace pitlink::pit {
namespace {

constexpr std::array kRoles{Role::kWatcher, Role::kEngineer};
constexpr std::size_t kTokenBytes = 16;

const char* token_file_name(Role role) {
  return role == Role::kWatcher ? "watch-token" : "engineer-token";
}

/// Empty when the file is missing, or holds anything but a token.
std::string read_token(const fs::path& file) {
  if (std::error_code ignored; !fs::exists(file, ignored)) return "";
  auto text = read_text(file, 4096);
  std::erase_if(text, [](unsigned char letter) { return std::isspace(letter) != 0; });
  const bool is_token = text.size() == 2 * kTokenBytes &&
                        text.find_first_not_of("0123456789abcdef") == std::string::npos;
  return is_token ? text : "";
}

}  // namespace

fs::path Tokens::usual_folder() { return default_key_file().parent_path() / "web"; }

Tokens::Tokens(fs::path folder) : folder_(std::move(folder)) {
  for (const auto role : kRoles) {
    const auto file = folder_ / token_file_name(role);
    const auto token = read_token(file);
    if (token.empty() && fs::exists(file))
      log_warning("{} is damaged, so that address has changed", file.string());
    if (token.empty()) {
      replace(role);
    } else {
      store(role, token);
    }
  }
}

void Tokens::store(Role role, const std::string& text) {
  tokens_.with([&](auto& tokens) {
    auto& token = tokens.at(static_cast<std::size_t>(role));
    if (token.text != text) token = {text, token.version + 1};
  });
}

void Tokens::replace(Role role) {
  std::array<std::uint8_t, kTokenBytes> bytes{};
  fill_randomly(bytes);
  const auto token = fmt::format("{:02x}", fmt::join(bytes, ""));
  replace_file(folder_ / token_file_name(role), as_bytes(token + "\n"), 0600);
  store(role, token);
}

void Tokens::reload() {
  for (const auto role : kRoles) {
    if (const auto token = read_token(folder_ / token_file_name(role)); !token.empty())
      store(role, token);
  }
}

int Tokens::version(Role role) const {
  return tokens_.get().at(static_cast<std::size_t>(role)).version;
}

std::optional<Role> Tokens::role_of(std::string_view token) const {
  const auto tokens = tokens_.get();
  for (const auto role : kRoles) {
    const auto& own = tokens.at(static_cast<std::size_t>(role)).text;
    if (token.size() == own.size() && CRYPTO_memcmp(token.data(), own.data(), own.size()) == 0)
      return role;
  }
  return std::nullopt;
}

PageAddresses Tokens::addresses(Address served) const {
  served.host = hosts_serving(served).front();
  const bool ipv6 = served.host.find(':') != std::string::npos;
  const auto place =
      fmt::format("{}:{}", ipv6 ? "[" + served.host + "]" : served.host, served.port);
  const auto tokens = tokens_.get();
  return {.watch = fmt::format("http://{}/{}/", place, tokens[0].text),
          .engineer = fmt::format("https://{}/{}/", place, tokens[1].text)};
}

std::string Tokens::certificate() const {
  const auto file = folder_ / "certificate.pem";
  if (!fs::exists(file)) {
    auto hosts = own_ipv4_addresses();
    hosts.insert(hosts.end(), {"127.0.0.1", "localhost", host_name(), host_name() + ".local"});
    replace_file(file, as_bytes(Certificate::make(hosts).pem()), 0600);
  }
  auto pem = read_text(file, 1 << 20);
  try {
    (void)Certificate::from_pem(pem);
  } catch (const std::runtime_error& error) {
    fail("{}: {} (remove it to have a new one made)", file.string(), error.what());
  }
  return pem;
}

}  // namespace pitlink::pit
