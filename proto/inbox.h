// Joins packets into messages, one unfinished message per ID. Not thread-safe.
#pragma once

#include <map>
#include <optional>

#include "proto/packet.h"

namespace pitlink {

class Inbox {
 public:
  /// The whole message, when this packet ends one.
  [[nodiscard]] std::optional<Bytes> add(const Packet& packet);

  /// Forgets unfinished messages whose rest will never come: all but those of high priority.
  void drop_media();

  /// True once the peer has gone past a size limit.
  [[nodiscard]] bool overflowed() const { return overflowed_; }

 private:
  std::map<Id, Bytes> unfinished_;
  std::size_t held_ = 0;
  bool overflowed_ = false;
};

}  // namespace pitlink
