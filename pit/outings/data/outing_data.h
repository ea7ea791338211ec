// An outing's data for review, read on a thread of its own. The laps and the map come first, and
// the channels can be drawn while they fill. One thread at a time configures it, and any may look.
#pragma once

#include <atomic>
#include <thread>

#include "common/sensors/log_account.h"
#include "common/sys/guarded.h"
#include "common/telemetry/channels/alarms.h"

namespace pitlink::pit {

class OutingData {
 public:
  /// Keeps the reader away while it lives. One thread may hold several.
  struct Look {
    std::unique_lock<std::recursive_mutex> lock;
    const Telemetry& telemetry;
    const std::vector<PastAlarm>& alarms;  ///< That the layout's limits find. None until the end.
  };

  /// `input` is an outing's folder, or a bare log.
  OutingData(fs::path input, DataSetup setup);

  /// Reads again only if the setup needs something that it has not kept.
  void configure(DataSetup setup);
  /// Reads again if the logs have grown, and nothing is being read.
  void catch_up();

  [[nodiscard]] const fs::path& input() const { return input_; }
  [[nodiscard]] Look look() const { return {std::unique_lock(mutex_), telemetry_, alarms_}; }
  /// Rises whenever there is something new to draw.
  [[nodiscard]] int version() const { return version_; }
  [[nodiscard]] bool reading() const { return reading_; }
  /// "Reading, 40%", or what went wrong. Empty when all is read.
  [[nodiscard]] std::string note() const { return note_.get(); }
  /// Of the last whole reading.
  [[nodiscard]] std::vector<Remark> account() const { return account_.get(); }

 private:
  void start_reading();
  void read(const std::stop_token& stop, const DataSetup& setup, bool on_show);

  fs::path input_;
  std::int64_t log_bytes_ = 0;
  mutable std::recursive_mutex mutex_;
  Telemetry telemetry_;
  std::vector<PastAlarm> alarms_;
  std::atomic<bool> was_whole_ = false;
  std::atomic<int> version_ = 0;
  std::atomic<bool> reading_ = false;
  Guarded<std::string> note_;
  Guarded<std::vector<Remark>> account_;
  std::jthread reader_;
};

/// Of an outing's CAN and GPS logs, or of a bare log. 0 when it has none.
[[nodiscard]] std::int64_t log_bytes_of(const fs::path& input);

}  // namespace pitlink::pit
