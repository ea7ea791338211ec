// What an export is asked for, and what it is made from.
#pragma once

#include "common/sensors/log_account.h"
#include "common/telemetry/channels/telemetry.h"
#include "pit/outings/formats/export_video.h"

namespace pitlink::pit {

/// Drawing needs Qt, which the core does without.
using MakeOverlay = std::function<Decorate(Telemetry)>;

struct ExportRequest {
  fs::path output;  ///< Its ending chooses the format.
  TimeRange range;
  int lap = 0;                        ///< In place of the range.
  std::vector<std::string> channels;  ///< Empty for all, or in an overlay for the layout's.
  /// For .csv: with a rate, each row has every channel's latest value. Without, each sample has a
  /// row.
  std::optional<double> rate_hz;
  bool units = false;  ///< In the headings of that table.
  int camera = 0;      ///< 0 for the first that has pictures.
  std::string driver;
  std::string venue;
  MakeOverlay overlay;  ///< Null for none.
};

struct ExportJob : ExportRequest {
  fs::path input;
  DataSetup setup;                                 ///< Its lines and tracks give the laps.
  std::map<std::string, std::string> added_files;  ///< By name: what a pack takes from memory.
};

}  // namespace pitlink::pit
