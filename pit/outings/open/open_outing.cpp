#include "pit/outings/open/open_outing.h"

#include "common/sys/error.h"
#include "common/sys/log.h"
#include "pit/outings/data/outing_notes.h"
#include "pit/outings/data/reading_cursor.h"
#include "pit/outings/formats/input_facts.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

Manifest manifest_of(const fs::path& input) {
  std::error_code ignored;
  if (!fs::exists(input, ignored))
    fail("there is no {} (name an outing's folder, a CAN log or a GPS log)", input.string());
  if (fs::is_regular_file(input, ignored)) return {};
  return read_outing_folder(input).manifest.value_or(Manifest{});
}

}  // namespace

OpenOuting::OpenOuting(fs::path input, Layout given, LayoutStore& store, Saver& saver)
    : input_(std::move(input)),
      manifest_(manifest_of(input_)),
      layout_(input_, manifest_.car_name, std::move(given), store, saver) {
  move_notes_into(input_);
}

Course OpenOuting::course(std::vector<Remark>* account) const {
  auto course = read_course(input_, layout_.setup(), account);
  if (account != nullptr) *account = with_layouts_account(std::move(*account));
  return course;
}

std::shared_ptr<const OutingData> OpenOuting::data() {
  return channels_.with([&](Channels& channels) {
    if (!note_change(channels.layout_version, layout_.version())) return channels.data;
    auto setup = layout_.setup();
    for (const auto& [viewer, names] : channels.watched)
      setup.watched.insert(setup.watched.end(), names.begin(), names.end());
    if (channels.data) {
      channels.data->configure(std::move(setup));
    } else if (log_bytes_of(input_) > 0) {
      channels.data = std::make_shared<OutingData>(input_, std::move(setup));
    }
    return channels.data;
  });
}

void OpenOuting::catch_up() {
  channels_.with([](Channels& channels) {
    if (channels.data) return channels.data->catch_up();
    channels.layout_version = 0;
  });
}

Dashboard OpenOuting::dashboard(const void* viewer, const std::vector<Tile>& tiles, Duration at) {
  channels_.with([&](Channels& channels) {
    if (note_change(channels.watched[viewer], Layout{.tiles = tiles}.channels()))
      channels.layout_version = 0;
  });
  if (const auto read = data()) return make_dashboard(read->look().telemetry, tiles, at);
  Telemetry nothing;
  nothing.configure(layout_.setup());
  return make_dashboard(nothing, tiles, at);
}

void OpenOuting::forget_viewer(const void* viewer) {
  channels_.with([&](Channels& channels) { channels.watched.erase(viewer); });
}

ExportJob OpenOuting::job_for(ExportRequest request) const {
  ExportJob job{std::move(request), input_, layout_.setup()};
  const auto* format = format_of(job.output);
  if (format == nullptr || format->of == ExportFormat::Of::kData || job.overlay)
    job.setup.catalogue->require(job.channels);
  if (format != nullptr && format->of == ExportFormat::Of::kOuting)
    job.added_files = layout_.added_files();
  if (job.lap == 0) return job;
  const auto laps = course().laps();
  const auto lap = std::ranges::find(laps, job.lap, &Lap::number);
  if (lap == laps.end())
    fail("there is no lap {}: {} has {} complete laps", job.lap, input_.filename().string(),
         laps.size());
  if (!lap->sure()) log_warning("lap {} is unsure: {}", lap->number, lap->doubt);
  job.range = {lap->from, lap->to};
  return job;
}

std::vector<Remark> OpenOuting::export_as(ExportRequest request,
                                          const ExportProgress& progress) const {
  const auto job = job_for(std::move(request));
  auto account = write_export(job, progress);
  if (const auto ending = lower_ending(job.output);
      ending == ".ld" || ending == ".mat" || ending == ".mcap") {
    if (auto doubt = describe_input(input_).doubt_about_date(); !doubt.empty())
      account.insert(account.end() - (account.empty() ? 0 : 1), {std::move(doubt)});
  }
  const bool used_layout =
      job.lap != 0 || job.overlay || format_of(job.output)->of != ExportFormat::Of::kVideo;
  return used_layout ? with_layouts_account(std::move(account)) : account;
}

std::vector<Remark> OpenOuting::with_layouts_account(std::vector<Remark> account) const {
  const auto own = layout_.account();
  account.insert(account.begin() + (account.empty() ? 0 : 1), own.begin(), own.end());
  return account;
}

}  // namespace pitlink::pit
