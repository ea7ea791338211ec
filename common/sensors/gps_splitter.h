// Makes sentences of whatever a receiver says: NMEA, UBX, or both in turn. Not thread-safe.
#pragma once

#include "common/sensors/nmea.h"
#include "common/sensors/ubx.h"

namespace pitlink {

class GpsSplitter {
 public:
  void add(char byte);
  /// At the end of a file: what looked like the start of a UBX message was none.
  void finish();

  [[nodiscard]] bool has_sentence() const { return !sentences_.empty(); }
  [[nodiscard]] std::optional<std::string> take();

  [[nodiscard]] bool within_ubx() const { return !held_.empty(); }
  [[nodiscard]] std::int64_t ubx_messages() const { return ubx_messages_; }
  /// Broken messages, and runs of other binary data.
  [[nodiscard]] std::int64_t skipped() const { return skipped_ + nmea_.skipped(); }

 private:
  void settle(bool at_end);
  void add_text(char byte);

  std::string held_;  ///< It may turn out to be a UBX message.
  NmeaSplitter nmea_;
  UbxTranslator ubx_;
  std::deque<std::string> sentences_;
  std::int64_t ubx_messages_ = 0;
  std::int64_t skipped_ = 0;
};

}  // namespace pitlink
