// The one owner of a stored run: an outing's folder, or a bare log. It alone picks the layout, and
// answers for laps, values and exports. All who look at one run share one. Any thread.
#pragma once

#include "common/telemetry/channels/dashboard.h"
#include "pit/outings/data/outing_data.h"
#include "pit/outings/formats/export_formats.h"
#include "pit/outings/layouts/outing_layout.h"

namespace pitlink::pit {

class OpenOuting {
 public:
  /// Throws when the input is neither, or is of a newer format.
  OpenOuting(fs::path input, Layout given, LayoutStore& store, Saver& saver);

  [[nodiscard]] const fs::path& input() const { return input_; }
  [[nodiscard]] const Manifest& manifest() const { return manifest_; }
  [[nodiscard]] OutingLayout& layout() { return layout_; }

  /// Where the car drove, and its laps. Reads the GPS's log, and no other.
  [[nodiscard]] Course course(std::vector<Remark>* account = nullptr) const;

  /// The channels, in the present layout. Their reading begins with the first call. Null while
  /// there is no log.
  [[nodiscard]] std::shared_ptr<const OutingData> data();
  /// Reads them again if the logs have grown.
  void catch_up();
  /// With one viewer's own tiles. Channels that are new stay empty until they have been read.
  [[nodiscard]] Dashboard dashboard(const void* viewer, const std::vector<Tile>& tiles,
                                    Duration at);
  void forget_viewer(const void* viewer);

  /// With its lap turned into a range. Throws when there is no such lap or channel.
  [[nodiscard]] ExportJob job_for(ExportRequest request) const;
  /// Returns the account.
  [[nodiscard]] std::vector<Remark> export_as(ExportRequest request,
                                              const ExportProgress& progress) const;

  /// Adds where the layout comes from, after the line that says what was read.
  [[nodiscard]] std::vector<Remark> with_layouts_account(std::vector<Remark> account) const;

 private:
  struct Channels {
    std::shared_ptr<OutingData> data;
    std::map<const void*, std::vector<std::string>> watched;  ///< By viewer.
    int layout_version = 0;                                   ///< 0 when `data` is to be told anew.
  };

  fs::path input_;
  Manifest manifest_;
  OutingLayout layout_;
  Guarded<Channels> channels_;
};

}  // namespace pitlink::pit
