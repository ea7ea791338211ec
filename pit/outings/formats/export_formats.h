// The table of all that can be exported. Dialogs, the page, help and errors come from it. Any
// thread.
#pragma once

#include "pit/outings/formats/export_job.h"

namespace pitlink::pit {

struct ExportFormat {
  /// Returns the account of what went into the file.
  using Writer = std::vector<Remark> (*)(const ExportJob&, const ExportProgress&);
  enum class Of : std::uint8_t { kVideo, kData, kOuting };

  const char* ending = "";
  const char* label = "";
  Of of{};
  Writer write = nullptr;
  // A further row for an ending offers it with one of these.
  const char* variant = "";
  std::optional<double> rate_hz;
  bool units = false;
  bool overlay = false;

  [[nodiscard]] bool needs_data() const { return of == Of::kData || overlay; }
  /// ".csv", or "table.csv".
  [[nodiscard]] std::string id() const { return std::string(variant) + ending; }
};

/// In the order in which they are offered.
[[nodiscard]] std::span<const ExportFormat> export_formats();
/// By the file's ending. Null for one that no format has.
[[nodiscard]] const ExportFormat* format_of(const fs::path& output);
/// ".mp4, .mkv or .csv".
[[nodiscard]] std::string export_endings(std::optional<ExportFormat::Of> of = std::nullopt);

/// The output appears only when it is complete. Returns the account of what went into it.
[[nodiscard]] std::vector<Remark> write_export(const ExportJob& job,
                                               const ExportProgress& progress);
/// The laps that go with an .ld file.
[[nodiscard]] fs::path ldx_beside(const fs::path& output);

}  // namespace pitlink::pit
