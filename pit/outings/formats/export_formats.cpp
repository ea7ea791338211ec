#include "pit/outings/formats/export_formats.h"

#include "common/sys/error.h"
#include "pit/outings/formats/csv_writer.h"
#include "pit/outings/formats/pack_writer.h"
#include "pit/outings/formats/writers.h"

namespace pitlink::pit {
namespace {

template <auto WriteSamples>
std::vector<Remark> write_data(const ExportJob& job, const ExportProgress& progress) {
  SampleSource source(job.input, job.setup.catalogue, job.range, job.channels);
  WriteSamples(job, source, progress);
  progress(1);
  return source.account();
}

std::vector<Remark> write_video(const ExportJob& job, const ExportProgress& progress) {
  const auto timeline = read_timeline(job.input, job.camera);
  Decorate overlay;
  if (job.overlay) {
    auto setup = job.setup;
    if (!job.channels.empty()) setup.layout.tiles.clear();
    for (const auto& channel : job.channels) setup.layout.tiles.push_back({channel});
    overlay = job.overlay(
        read_telemetry(job.input, setup, job.range, [&](double) { return progress(0); }));
  }
  export_video(timeline, job.range, job.output, progress, overlay);
  std::vector<Remark> account;
  account.reserve(timeline.notes.size());
  for (const auto& note : timeline.notes) account.push_back({.text = note, .warns = true});
  return account;
}

std::vector<Remark> write_whole(const ExportJob& job, const ExportProgress& progress) {
  auto account = write_pack({&job, 1}, job.output, progress);
  if (job.range.from != TimeRange().from || job.range.to != TimeRange().to)
    account.push_back({"a pack holds the whole outing, and not only the range", true});
  return account;
}

using enum ExportFormat::Of;

constexpr auto kFormats = std::to_array<ExportFormat>({
    {".mp4", "MP4, for phones and browsers", kVideo, write_video},
    {".mkv", "Matroska, not re-encoded", kVideo, write_video},
    {".mp4",
     "MP4 with speed, laps, map and signals drawn on",
     kVideo,
     write_video,
     "overlay",
     {},
     false,
     true},
    {".csv", "CSV, a column for each channel at 100 Hz", kData, write_data<write_csv>, "table",
     100},
    {".csv", "CSV, the same with units in the headings", kData, write_data<write_csv>, "units", 100,
     true},
    {".csv", "CSV, a row for each sample", kData, write_data<write_csv>},
    {".ld", "MoTeC i2", kData, write_data<write_ld>},
    {".mat", "MATLAB", kData, write_data<write_mat>},
    {".mcap", "MCAP for Foxglove, with any video", kData, write_data<write_mcap>},
    {".ldx", "Only the laps, for MoTeC i2", kData, write_data<write_ldx>},
    {".zip", "Pack: the whole outing, to open in any Pitlink", kOuting, write_whole},
});

}  // namespace

std::span<const ExportFormat> export_formats() { return kFormats; }

const ExportFormat* format_of(const fs::path& output) {
  const auto* format = std::ranges::find(kFormats, lower_ending(output), &ExportFormat::id);
  return format != kFormats.end() ? format : nullptr;
}

std::string export_endings(std::optional<ExportFormat::Of> of) {
  std::vector<const char*> endings;
  for (const auto& format : kFormats) {
    if (format.id() == format.ending && format.of == of.value_or(format.of))
      endings.push_back(format.ending);
  }
  return fmt::format("{} or {}", fmt::join(endings.begin(), endings.end() - 1, ", "),
                     endings.back());
}

std::vector<Remark> write_export(const ExportJob& job, const ExportProgress& progress) {
  const auto* format = format_of(job.output);
  if (format == nullptr)
    fail("cannot write {}: the name must end in {}", job.output.string(), export_endings());
  if (format->of != kData && fs::is_regular_file(job.input))
    fail("{} is a file; a log can be exported only to {}", job.input.string(),
         export_endings(kData));
  if (std::error_code ignored; fs::equivalent(job.input, job.output, ignored))
    fail("cannot write {}: it is the input", job.output.string());
  return format->write(job, progress);
}

fs::path ldx_beside(const fs::path& output) { return fs::path(output).replace_extension(".ldx"); }

}  // namespace pitlink::pit
