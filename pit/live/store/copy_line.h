// All that copying knows of the link and of time, so that a test can supply both.
#pragma once

#include <string>

#include "proto/link_state.h"

namespace pitlink::pit {

class CopyLine {
 public:
  virtual ~CopyLine() = default;

  [[nodiscard]] virtual bool send(const std::string& request) = 0;
  /// Waits a few milliseconds at most for the car's next reply.
  [[nodiscard]] virtual std::optional<Bytes> receive() = 0;
  [[nodiscard]] virtual LinkState link() const = 0;
  /// True once the pit is shutting down.
  [[nodiscard]] virtual bool closing() const = 0;

  [[nodiscard]] virtual Time now() const = 0;
  [[nodiscard]] virtual std::chrono::sys_seconds date() const = 0;
};

}  // namespace pitlink::pit
