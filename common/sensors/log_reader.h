// Reads a candump or NMEA log of any length, however it was saved, in little memory. For one
// thread.
#pragma once

#include <deque>

#include "common/sensors/nmea.h"
#include "common/sys/file.h"

namespace pitlink {

class LogReader {
 public:
  enum class Source : std::uint8_t {
    kOuting,   ///< Times are the outing's, and a last line without its end is torn.
    kBareLog,  ///< Times count from the first reading.
  };

  LogReader(const fs::path& path, Source source);

  /// Null at the end. It lives until the next call. Times never run backwards.
  [[nodiscard]] const Reading* next();
  /// Lines and sentences that could not be read.
  [[nodiscard]] std::int64_t skipped() const { return bad_lines_ + splitter_.skipped(); }
  [[nodiscard]] std::int64_t bytes_read() const { return offset_; }

 private:
  [[nodiscard]] std::optional<std::string_view> next_line();
  [[nodiscard]] bool fill();
  [[nodiscard]] bool take_sentence();
  const Reading* stamped(Duration at);

  File file_;
  Source source_;
  std::int64_t offset_ = 0;
  std::optional<std::size_t> low_byte_;  ///< Of each pair, in UTF-16.
  std::string text_;
  std::size_t used_ = 0;

  NmeaSplitter splitter_;
  std::deque<std::string> sentences_;
  GpsClock gps_clock_;
  bool has_stamps_ = false;
  bool has_fix_ = false;
  Duration sentence_at_{};

  Reading reading_;
  std::optional<Duration> origin_;
  Duration last_at_{};
  std::int64_t readings_ = 0;
  std::int64_t backwards_ = 0;
  std::int64_t bad_lines_ = 0;
};

}  // namespace pitlink
