// Serves the page: the picture, data and outings to anyone with the watch address, and the controls
// to the engineer's. Any thread.
#pragma once

#include "pit/control/controller.h"
#include "pit/web/tokens.h"

namespace pitlink::pit {

struct WebState {
  PageAddresses addresses;
  int viewers = 0;
  int passing_through = 0;  ///< Those who get the car's H.264 as it came.
};

class WebServer {
 public:
  /// Throws when it cannot listen, or cannot keep its tokens.
  WebServer(Controller& controller, const Address& address);
  ~WebServer();

  [[nodiscard]] WebState state() const;
  /// This machine's addresses at which the page can be reached, the likeliest first.
  [[nodiscard]] std::vector<std::string> hosts() const;
  [[nodiscard]] PageAddresses addresses_at(const std::string& host) const;
  /// Whoever has the old address loses the page at once.
  void replace_token(Role role);

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace pitlink::pit
