// Mends the stamps of a bare log that its `TimeAxis` cannot: those of a bus with a clock of its
// own, and those that stand still. The account hears of each. For one thread.
#pragma once

#include <deque>
#include <map>

#include "common/sensors/log_format.h"

namespace pitlink {

class BusClocks : public LogFormat {
 public:
  BusClocks(std::unique_ptr<LogFormat> format, LogAccount& account)
      : format_(std::move(format)), account_(account) {}

  [[nodiscard]] bool next(Reading& reading) override;
  [[nodiscard]] std::int64_t line() const override { return line_; }
  [[nodiscard]] std::int64_t bytes_read() const override { return format_->bytes_read(); }

 private:
  struct Entry {
    Reading reading;
    std::int64_t line = 0;
  };
  struct Bus {
    Duration offset{};
    bool seen = false;
    std::optional<Duration> off_by;  ///< From the other buses, at its last frame.
  };

  /// Null past the end.
  [[nodiscard]] Reading* ahead(std::size_t index);
  void thaw(Reading& frame);
  void align(Reading& frame);
  [[nodiscard]] bool others_go_on(const std::string& bus);

  std::unique_ptr<LogFormat> format_;
  LogAccount& account_;
  std::deque<Entry> ahead_;
  bool ended_ = false;
  std::int64_t line_ = 0;
  std::int64_t frames_ = 0;
  Duration last_stamp_{};  ///< As the file has it.
  std::int64_t repeats_ = 0;
  Duration step_{};  ///< Between the frames that repeat it.
  std::map<std::string, Bus> buses_;
  std::pair<const std::string, Bus>* last_bus_ = nullptr;
  Duration last_at_{};
};

}  // namespace pitlink
