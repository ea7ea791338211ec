// Reads a CAN or GPS log of any format and length, however it was saved, in little memory. For one
// thread.
#pragma once

#include "common/sensors/bus_clocks.h"
#include "common/sensors/time_axis.h"

namespace pitlink {

constexpr std::string_view kCanFormats = "candump, ASC, BLF, TRC or SavvyCAN";
constexpr std::string_view kGpsFormats = "NMEA or UBX";

class LogReader {
 public:
  using Source = LogSource;

  /// Throws for a format that it knows and does not read.
  LogReader(const fs::path& path, Source source)
      : file_(path),
        format_(source == Source::kBareLog
                    ? std::make_unique<BusClocks>(open_log(file_, account_, source), account_)
                    : open_log(file_, account_, source)),
        axis_(*format_, account_, source) {}
  LogReader(const LogReader&) = delete;
  LogReader& operator=(const LogReader&) = delete;
  ~LogReader() = default;

  /// Null at the end. It lives until the next call. Times never run backwards.
  [[nodiscard]] const Reading* next() { return axis_.next(); }
  /// So far.
  [[nodiscard]] const LogAccount& account() const { return account_; }
  [[nodiscard]] std::int64_t bytes_read() const { return format_->bytes_read(); }
  /// When a bare log's time 0 was, if what has been read says so.
  [[nodiscard]] std::optional<WallTime> started() const {
    if (!account_.clock_zero) return std::nullopt;
    return *account_.clock_zero + axis_.first_stamp();
  }

 private:
  LogFile file_;
  LogAccount account_;
  std::unique_ptr<LogFormat> format_;
  TimeAxis axis_;
};

}  // namespace pitlink
