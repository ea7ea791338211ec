// Decides who may ask what, and hands each request to its route or its file. Every path starts with
// a token, so without one there is nothing at all. Any thread, once the routes have been added.
#pragma once

#include "pit/web/request_checks.h"
#include "pit/web/route.h"
#include "pit/web/viewers.h"

namespace pitlink::pit {

class Router {
 public:
  Router(const Tokens& tokens, Guarded<Viewers>& viewers, std::vector<std::string> own_names)
      : tokens_(tokens), viewers_(viewers), own_names_(std::move(own_names)) {}

  void add(const std::vector<Route>& routes) {
    routes_.insert(routes_.end(), routes.begin(), routes.end());
  }

  /// These are `HttpServer`'s two handlers.
  [[nodiscard]] std::size_t admit(const HttpRequest& request);
  [[nodiscard]] HttpResponse answer(const HttpRequest& request);

 private:
  struct Target {
    Role role{};
    std::string rest;              ///< Of the path, after the token.
    const Route* route = nullptr;  ///< Null for a file.
  };

  [[nodiscard]] Target find(const HttpRequest& request);

  const Tokens& tokens_;
  Guarded<Viewers>& viewers_;
  std::vector<std::string> own_names_;
  std::vector<Route> routes_;
  // A page asks 5 to 40 times a second, and a whole team may sit behind one address.
  Guarded<RequestBudget> budget_{RequestBudget(400, 1000)};
  Guarded<RequestBudget> strangers_budget_{RequestBudget(5, 50)};
};

}  // namespace pitlink::pit
