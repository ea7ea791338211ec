// What the media pipelines see of the link.
#pragma once

#include "proto/ids.h"
#include "proto/link_state.h"

namespace pitlink {

/// Any thread.
class Channel {
 public:
  virtual ~Channel() = default;

  /// Never blocks. False when the message was not queued.
  virtual bool send(Id id, ByteView message) = 0;
  [[nodiscard]] virtual LinkState state() const = 0;
};

}  // namespace pitlink
