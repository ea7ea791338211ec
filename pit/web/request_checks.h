// What a request must pass before anything looks at what it asks for. They throw a `Refusal`.
#pragma once

#include "pit/web/http.h"

namespace pitlink::pit {

/// The host must be an address in numbers, or one of `own_names`: another site could point a name
/// of its own at this machine. A request from another site's page is refused too.
void check_host_and_origin(const HttpRequest& request, const std::vector<std::string>& own_names);

/// A budget of requests for each client, which fills up at a steady rate. Not thread-safe.
class RequestBudget {
 public:
  RequestBudget(double per_second, double burst) : per_second_(per_second), burst_(burst) {}

  void spend(const std::string& client, Time now);

 private:
  struct Account {
    double spent = 0;
    Time at;
  };

  double per_second_;
  double burst_;
  std::map<std::string, Account> accounts_;
};

}  // namespace pitlink::pit
