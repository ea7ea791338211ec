// A request and its answer, apart from the server that carries them.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "common/sys/file.h"

namespace pitlink::pit {

struct HttpRequest {
  std::string method;
  std::string path;
  std::map<std::string, std::string> query;
  std::string host;
  std::optional<std::string> origin;
  bool secure = false;
  std::string client;  ///< The browser's address.
  std::string local;   ///< The address of this machine that it reached.
  std::string body;

  /// Empty when there is none of that name.
  [[nodiscard]] std::string parameter(const std::string& name) const {
    const auto found = query.find(name);
    return found == query.end() ? "" : found->second;
  }
};

enum class HttpStatus : std::uint16_t {
  kOk = 200,
  kNoContent = 204,
  kMoved = 308,
  kBadRequest = 400,
  kForbidden = 403,
  kNotFound = 404,
  kWrongMethod = 405,
  kConflict = 409,
  kNoLength = 411,
  kTooLarge = 413,
  kTooManyRequests = 429,
  kFull = 503,
};

struct HttpResponse {
  HttpStatus status = HttpStatus::kOk;
  std::string type = "application/json";
  std::string body;
  std::map<std::string, std::string> headers;
  Descriptor file{-1};  ///< In place of the body.
  /// Or this, which gives its next bytes, and none at its end. When it throws, the download fails.
  std::function<std::string_view()> stream;
};

/// A request that is turned down. Any other `std::runtime_error` counts as a bad request.
class Refusal : public std::runtime_error {
 public:
  Refusal(HttpStatus with_status, const std::string& why)
      : std::runtime_error(why), status(with_status) {}

  HttpStatus status;
};

}  // namespace pitlink::pit
