// What the page can ask of the pit. The routes are listed in docs/page.md.
#pragma once

#include <functional>

#include "pit/web/http.h"
#include "pit/web/tokens.h"
#include "proto/json.h"

namespace pitlink::pit {

/// A request that has passed all checks.
struct ApiCall {
  const HttpRequest& request;
  Role role;
  std::string viewer;  ///< The page that asks. Empty when it has not said.

  /// The body. Throws unless that is a JSON object.
  [[nodiscard]] Json json() const {
    auto parsed = parse_object(request.body);
    if (parsed.is_null())
      throw Refusal(HttpStatus::kBadRequest, "the request must be a JSON object");
    return parsed;
  }
  [[nodiscard]] const std::string& required_viewer() const {
    if (viewer.empty()) throw Refusal(HttpStatus::kBadRequest, "the request must name its viewer");
    return viewer;
  }
};

struct Route {
  const char* method;
  const char* name;  ///< After "api/".
  /// Called on the connection's thread.
  std::function<HttpResponse(const ApiCall&)> answer;
  std::size_t most_bytes = 64 << 10;
  Role needs = Role::kWatcher;
};

inline HttpResponse json_response(const Json& json = Json::object()) {
  return {.body = dump(json)};
}

}  // namespace pitlink::pit
