// What the reader of each format of log has to do. Each is for one thread, and its file and its
// account must outlive it.
#pragma once

#include <ctime>
#include <memory>

#include "common/sensors/log_account.h"
#include "common/sensors/log_file.h"
#include "proto/reading.h"

namespace pitlink {

enum class LogSource : std::uint8_t {
  kOuting,   ///< Times are the outing's, and a last line without its end is torn.
  kBareLog,  ///< Times count from the first reading.
};

class LogFormat {
 public:
  virtual ~LogFormat() = default;

  /// Stamps it on the file's own clock. False at the end.
  [[nodiscard]] virtual bool next(Reading& reading) = 0;
  /// Where the last reading was, or 0 in a file without lines.
  [[nodiscard]] virtual std::int64_t line() const = 0;
  [[nodiscard]] virtual std::int64_t bytes_read() const = 0;
};

/// A format with a frame on each line.
class LineFormat : public LogFormat {
 public:
  LineFormat(LogFile& file, LogAccount& account) : file_(file), account_(account) {}

  [[nodiscard]] bool next(Reading& reading) override;
  [[nodiscard]] std::int64_t line() const override { return file_.line(); }
  [[nodiscard]] std::int64_t bytes_read() const override { return file_.bytes_read(); }

 protected:
  /// True when the line gave a reading.
  [[nodiscard]] virtual bool read_line(std::string_view line, Reading& reading) = 0;
  /// Counts the present line, and returns false.
  bool skip(Flaw flaw = Flaw::kUnreadableLine);

  LogFile& file_;
  LogAccount& account_;
};

/// Chooses by the content. Throws for a format that is known but not read, with a way to convert
/// it.
[[nodiscard]] std::unique_ptr<LogFormat> open_log(LogFile& file, LogAccount& account,
                                                  LogSource source);

/// Each `is_..._line` is true only for a line that no other format has.
[[nodiscard]] bool is_candump_line(std::string_view line);
[[nodiscard]] std::unique_ptr<LogFormat> open_candump(LogFile& file, LogAccount& account,
                                                      LogSource source);
[[nodiscard]] bool is_asc_line(std::string_view line);
[[nodiscard]] std::unique_ptr<LogFormat> open_asc(LogFile& file, LogAccount& account);
[[nodiscard]] bool is_trc_line(std::string_view line);
[[nodiscard]] std::unique_ptr<LogFormat> open_trc(LogFile& file, LogAccount& account);
[[nodiscard]] bool is_savvycan_line(std::string_view line);
[[nodiscard]] std::unique_ptr<LogFormat> open_savvycan(LogFile& file, LogAccount& account);
[[nodiscard]] std::unique_ptr<LogFormat> open_blf(const File& file, LogAccount& account);
[[nodiscard]] std::unique_ptr<LogFormat> open_gps(LogFile& file, LogAccount& account);

/// Names a logger's numbered bus as Linux would: "can0" for 0.
void name_bus(Reading& reading, unsigned index);
/// The bytes that a CAN FD frame has, by its length code.
[[nodiscard]] std::uint8_t fd_size(unsigned code);
/// Loggers write the time of their own zone, which is taken to be this computer's.
[[nodiscard]] std::optional<WallTime> from_local_time(std::tm time);

}  // namespace pitlink
