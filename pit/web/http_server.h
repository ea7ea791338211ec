// Speaks HTTP on the connections that it is handed. Each has a thread of its own, on which the
// handlers run, so a slow browser or a slow answer holds up nobody else. Any thread.
#pragma once

#include <functional>

#include "pit/web/http.h"

struct MHD_Daemon;

namespace pitlink::pit {

class HttpServer {
 public:
  /// Both may throw a `Refusal`.
  struct Handlers {
    /// Sees the request before its body is read, and returns how long that may be.
    std::function<std::size_t(const HttpRequest&)> admit;
    std::function<HttpResponse(const HttpRequest&)> answer;
  };

  /// With a certificate and its key in `pem`, it speaks https.
  HttpServer(Handlers handlers, std::string pem);
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;
  /// Waits for the answers that are under way.
  ~HttpServer();

  void adopt(Descriptor connection);

 private:
  struct Callbacks;

  Handlers handlers_;
  std::string pem_;
  MHD_Daemon* daemon_ = nullptr;
};

}  // namespace pitlink::pit
