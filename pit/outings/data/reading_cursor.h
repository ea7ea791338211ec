// Reads an outing's readings in order, each once, from the car's logs and those received live; or
// those of a bare log. For one thread.
#pragma once

#include <deque>

#include "common/sensors/log_reader.h"
#include "common/sys/time_range.h"
#include "common/telemetry/channels/frame_census.h"
#include "common/telemetry/channels/telemetry.h"

namespace pitlink::pit {

class ReadingCursor {
 public:
  enum class Kinds : std::uint8_t { kAll, kGps };

  /// Throws when `input` is neither an outing's folder nor a file. An outing's CAN logs that lie
  /// well outside `range` are not read.
  explicit ReadingCursor(const fs::path& input, TimeRange range = {}, Kinds kinds = Kinds::kAll);

  /// Null at the end. It lives until the next call.
  [[nodiscard]] const Reading* next();
  [[nodiscard]] double share_done() const;
  /// What has been read so far, what was passed over and why, and what the catalogue leaves
  /// undecoded or mixes up. Without one, it says nothing of the frames' meaning.
  [[nodiscard]] std::vector<Remark> account(const Catalogue* catalogue) const;
  /// When a bare log began, once it has said so.
  [[nodiscard]] std::optional<WallTime> started() const;

 private:
  struct Series {
    std::deque<fs::path> files;
    std::optional<LogReader> reader;
    const Reading* waiting = nullptr;
  };

  void advance(Series& series);
  void add_account(const LogReader& reader, LogAccount& account) const;

  LogReader::Source source_ = LogReader::Source::kOuting;
  std::deque<Series> series_;
  Series* given_ = nullptr;
  std::array<Duration, 2> last_at_{-1us, -1us};  ///< Of a frame, and of a sentence.
  std::int64_t bytes_ = 1;
  std::int64_t bytes_done_ = 0;
  std::string name_;
  LogAccount account_;  ///< Of the files that are done.
  std::optional<WallTime> started_;
  FrameCensus census_;
  std::int64_t sentences_ = 0;
};

/// The layout's channels, the course and the outages. `progress` returns false to give up.
[[nodiscard]] Telemetry read_telemetry(const fs::path& input, const DataSetup& setup,
                                       TimeRange range = {},
                                       const std::function<bool(double)>& progress = nullptr,
                                       std::vector<Remark>* account = nullptr);

/// Only where the car drove, timed at the lines and tracks of `setup`.
[[nodiscard]] Course read_course(const fs::path& input, const DataSetup& setup,
                                 std::vector<Remark>* account = nullptr);

void log_account(const std::vector<Remark>& account);

}  // namespace pitlink::pit
