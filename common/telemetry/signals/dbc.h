// Reads Vector's DBC files, which say what the bits of CAN frames mean.
#pragma once

#include "common/sys/file.h"
#include "common/telemetry/signals/signal.h"

namespace pitlink {

constexpr std::size_t kMaxDbcBytes = 64 << 20;

struct Dbc {
  std::vector<CanMessage> messages;
  std::vector<std::string> problems;  ///< Each starts with its line's number.
  std::string encoding = "UTF-8";
};

/// A line that is broken is reported, and the rest still loads.
[[nodiscard]] Dbc parse_dbc(std::string_view bytes);
/// Throws when the file cannot be read, or holds no message.
[[nodiscard]] Dbc read_dbc(const fs::path& path);

}  // namespace pitlink
