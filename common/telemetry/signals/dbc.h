// Reads Vector's DBC files, which say what the bits of CAN frames mean.
#pragma once

#include <memory>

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
/// A file as it was when it was read. It never changes.
struct DbcFile {
  std::string bytes;
  Dbc dbc;
};

/// Throws when they hold no message. Errors and problems call the file by `title`.
[[nodiscard]] std::shared_ptr<const DbcFile> load_dbc(std::string bytes, const std::string& title);

}  // namespace pitlink
