// Writes an outing's CAN frames or GPS sentences as a series of text files. For one thread.
#pragma once

#include "common/outing/growing_file.h"
#include "common/outing/outing_files.h"
#include "proto/reading.h"

namespace pitlink {

class SensorLog {
 public:
  /// Goes on from the files of `series` that the folder holds, and passes over what they have.
  SensorLog(fs::path folder, OutingFile series, Duration length);

  /// Passes over readings of the other kind.
  void add(const Reading& reading);
  void sync();
  /// The next reading starts a new file.
  void close();
  [[nodiscard]] std::int64_t bytes_written() const { return bytes_written_; }

 private:
  fs::path folder_;
  OutingFile name_;
  Duration length_;
  std::optional<GrowingFile> file_;
  std::string unwritten_;
  Duration began_at_{};
  Duration last_at_ = -1us;
  std::int64_t bytes_written_ = 0;
};

/// Drops a torn last line, unless the log is still being written. True when it changed anything.
bool repair_log(const fs::path& path);

}  // namespace pitlink
