// Writes the channels of an outing or a bare log as one file, for the command line, the window and
// the page alike. Any thread.
#pragma once

#include "common/sensors/log_account.h"
#include "common/telemetry/channels/telemetry.h"
#include "pit/outings/formats/export.h"

namespace pitlink::pit {

struct DataExport {
  fs::path input;
  DataSetup setup;  ///< Its lines and tracks give the laps.
  TimeRange range;
  fs::path output;                    ///< Its ending chooses the format.
  std::vector<std::string> channels;  ///< Empty for all.
  /// For .csv: with a rate, each row has every channel's latest value. Without, each sample has a
  /// row.
  std::optional<double> rate_hz;
  bool units = false;  ///< In the headings of that table.
  int camera = 0;      ///< For .mcap; 0 for the first that has pictures.
  std::string driver;
  std::string venue;
};

/// Whether the name ends in .csv, .ld, .ldx, .mat or .mcap.
[[nodiscard]] bool is_data_file(const fs::path& output);
/// The laps that go with an .ld file.
[[nodiscard]] fs::path ldx_beside(const fs::path& output);

/// The output appears only when it is complete. Returns the account of what went into it.
[[nodiscard]] std::vector<Remark> export_data(const DataExport& job,
                                              const ExportProgress& progress);

}  // namespace pitlink::pit
