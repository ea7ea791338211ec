#include "pit/web/request_checks.h"

#include <arpa/inet.h>
#include <strings.h>

namespace pitlink::pit {
namespace {

constexpr std::size_t kMostAccounts = 1024;

bool is_own_host(const std::string& host, const std::vector<std::string>& own_names) {
  in6_addr ignored{};
  const bool bracketed = host.starts_with('[');
  const auto end = bracketed ? host.find(']') : std::min(host.find(':'), host.size());
  if (end == std::string::npos) return false;
  const auto port = host.substr(bracketed ? end + 1 : end);
  if (!port.empty() &&
      (port[0] != ':' || port.find_first_not_of("0123456789", 1) != std::string::npos))
    return false;
  if (bracketed) return inet_pton(AF_INET6, host.substr(1, end - 1).c_str(), &ignored) == 1;
  const auto name = host.substr(0, end);
  const auto is_name = [&](const std::string& own) {
    return !own.empty() && strcasecmp(own.c_str(), name.c_str()) == 0;
  };
  return inet_pton(AF_INET, name.c_str(), &ignored) == 1 || std::ranges::any_of(own_names, is_name);
}

}  // namespace

void check_host_and_origin(const HttpRequest& request, const std::vector<std::string>& own_names) {
  if (!is_own_host(request.host, own_names))
    throw Refusal(HttpStatus::kForbidden,
                  "The pit does not go by that name. Use its address in numbers.");
  if (request.origin && *request.origin != (request.secure ? "https://" : "http://") + request.host)
    throw Refusal(HttpStatus::kForbidden, "That request came from another site.");
}

void RequestBudget::spend(const std::string& client, Time now) {
  if (accounts_.size() >= kMostAccounts && !accounts_.contains(client))
    accounts_.erase(
        std::ranges::min_element(accounts_, {}, [](const auto& entry) { return entry.second.at; }));
  auto& account = accounts_[client];
  account.spent = std::max(account.spent - to_seconds(now - account.at) * per_second_, 0.0);
  account.at = now;
  if (account.spent + 1 > burst_)
    throw Refusal(HttpStatus::kTooManyRequests, "Too many requests. Wait a moment.");
  account.spent += 1;
}

}  // namespace pitlink::pit
