#include "pit/web/router.h"

#include "common/sys/clock.h"
#include "pit/web/page_files.h"
#include "pit/web/shared_port.h"

namespace pitlink::pit {
namespace {

constexpr std::string_view kApiPrefix = "/api/";

HttpResponse page_file(std::string_view name) {
  const std::map<std::string, const char*> types{{".html", "text/html; charset=utf-8"},
                                                 {".css", "text/css; charset=utf-8"},
                                                 {".js", "text/javascript; charset=utf-8"},
                                                 {".svg", "image/svg+xml"}};
  const auto files = page_files();
  const auto file = std::ranges::find(files, name.empty() ? "index.html" : name, &PageFile::name);
  if (file == files.end()) throw Refusal(HttpStatus::kNotFound, "There is no such page.");
  return {.type = types.at(lower_ending(file->name)), .body = std::string(file->content)};
}

}  // namespace

Router::Target Router::find(const HttpRequest& request) {
  const auto token_end = std::min(request.path.find('/', 1), request.path.size());
  const auto role =
      token_end > 0 ? tokens_.role_of(request.path.substr(1, token_end - 1)) : std::nullopt;
  if (!role) {
    strangers_budget_.with([&](RequestBudget& budget) { budget.spend(request.client, now()); });
    throw Refusal(HttpStatus::kForbidden,
                  "This address is incomplete, or has been replaced. Scan the pit's code again.");
  }
  if (role == Role::kEngineer && !request.secure && !is_loopback(request.client))
    throw Refusal(HttpStatus::kForbidden, "The engineer's address starts with https://");

  Target target{.role = *role, .rest = request.path.substr(token_end)};
  const auto method = request.method == "HEAD" ? "GET" : request.method;
  const bool is_api = target.rest.starts_with(kApiPrefix);
  if (!is_api && method == "GET") return target;
  bool known = !is_api;
  for (const auto& route : routes_) {
    if (!is_api || target.rest.substr(kApiPrefix.size()) != route.name) continue;
    known = true;
    if (method == route.method) target.route = &route;
  }
  if (!known) throw Refusal(HttpStatus::kNotFound, "There is no such route.");
  if (target.route == nullptr)
    throw Refusal(HttpStatus::kWrongMethod, "That method does nothing here.");
  if (target.route->needs == Role::kEngineer && role != Role::kEngineer)
    throw Refusal(HttpStatus::kForbidden, "That needs the engineer's address.");
  return target;
}

std::size_t Router::admit(const HttpRequest& request) {
  check_host_and_origin(request, own_names_);
  const auto target = find(request);
  const auto account = request.client + (target.role == Role::kEngineer ? " engineer" : "");
  budget_.with([&](RequestBudget& budget) { budget.spend(account, now()); });
  return target.route != nullptr ? target.route->most_bytes : 0;
}

HttpResponse Router::answer(const HttpRequest& request) {
  // Again, since a token may have been replaced while the body came.
  const auto target = find(request);
  // The page's own addresses are relative to its token.
  if (target.rest.empty())
    return {.status = HttpStatus::kMoved, .headers = {{"Location", request.path + "/"}}};
  if (target.route == nullptr) return page_file(target.rest.substr(1));
  ApiCall call{.request = request, .role = target.role};
  if (const auto name = request.parameter("viewer"); !name.empty()) {
    // With the role in front, no watcher can pass for the engineer's page.
    call.viewer = (target.role == Role::kEngineer ? "engineer " : "watcher ") +
                  plain_text(name, kMaxNameBytes);
    viewers_.with([&](Viewers& viewers) { viewers.note(call.viewer, target.role, now()); });
  }
  return target.route->answer(call);
}

}  // namespace pitlink::pit
