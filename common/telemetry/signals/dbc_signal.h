// One SG_ line of a DBC file.
#pragma once

#include "common/telemetry/signals/dbc_scanner.h"
#include "common/telemetry/signals/signal.h"

namespace pitlink {

struct SignalLine {
  Signal signal;
  bool is_selector = false;  ///< Its message's multiplexer.
};

/// From after the keyword. Throws when it is broken.
[[nodiscard]] SignalLine read_signal_line(DbcScanner& in);

/// Empty for a signal that a frame of the message's size can give.
[[nodiscard]] std::string why_never_decoded(const CanMessage& message, const Signal& signal,
                                            std::optional<std::int64_t> message_bytes);

}  // namespace pitlink
