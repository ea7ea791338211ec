#include "pit/web/export_jobs.h"

#include "common/sys/error.h"
#include "common/sys/machine.h"
#include "pit/web/http.h"
#include "proto/greeting.h"

namespace pitlink::pit {
namespace {

constexpr Duration kAbandonedAfter = 1min;
constexpr Duration kKeptFor = 10min;
// The pit's recording may be on the same disk, and comes first.
constexpr std::uintmax_t kLeastFreeBytes = 500'000'000;

/// Not in /tmp, which may be in memory.
class WorkFolder {
 public:
  WorkFolder() {
    const auto chosen = environment("TMPDIR");
    auto pattern = (chosen.empty() ? "/var/tmp" : chosen) + "/pitlink-export-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr)
      fail("the pit cannot make a folder for the export: {}", reason());
    path = pattern;
  }
  WorkFolder(const WorkFolder&) = delete;
  WorkFolder& operator=(const WorkFolder&) = delete;
  ~WorkFolder() {
    std::error_code ignored;
    fs::remove_all(path, ignored);
  }

  fs::path path;
};

}  // namespace

bool ExportJobs::Job::running() const {
  const auto state = progress.get();
  return !state.ready && state.problem.empty();
}

void ExportJobs::Job::run(const Write& write, const std::stop_token& stop) {
  yield_to_live_work();
  try {
    const WorkFolder folder;
    const auto account = write(folder.path / name, [&](double done) {
      if (fs::space(folder.path).available < kLeastFreeBytes)
        fail("the pit's disk is too full for this export");
      progress.set({.done = done});
      return !stop.stop_requested();
    });
    file.emplace(folder.path / name, O_RDONLY);
    Progress finished{.done = 1, .ready = true};
    for (const auto& remark : account) {
      if (remark.warns) finished.warnings.push_back(remark.text);
    }
    progress.set(finished);
  } catch (const std::exception& error) {
    progress.set({.problem = error.what()});
  }
}

std::string ExportJobs::start(const std::string& name, Write write) {
  const std::scoped_lock lock(mutex_);
  if (std::ranges::count_if(jobs_, &Job::running) >= kMostRunning)
    throw Refusal(
        HttpStatus::kFull,
        fmt::format("the pit is making {} files already: try again shortly", kMostRunning));
  if (jobs_.size() >= kMostKept) jobs_.erase(std::ranges::find_if_not(jobs_, &Job::running));
  auto& job = jobs_.emplace_back();
  job.id = to_hex(random_id());
  job.name = name;
  job.thread = std::jthread(
      [&job, write = std::move(write)](const std::stop_token& stop) { job.run(write, stop); });
  return job.id;
}

ExportJobs::Job& ExportJobs::find(const std::string& id) {
  const auto job = std::ranges::find(jobs_, id, &Job::id);
  if (job == jobs_.end())
    throw Refusal(HttpStatus::kNotFound, "the pit no longer has that file: ask for it again");
  job->asked_at = now();
  return *job;
}

ExportJobs::Progress ExportJobs::progress(const std::string& id) {
  const std::scoped_lock lock(mutex_);
  return find(id).progress.get();
}

ExportJobs::Result ExportJobs::result(const std::string& id) {
  const std::scoped_lock lock(mutex_);
  const auto& job = find(id);
  if (!job.progress.get().ready) throw Refusal(HttpStatus::kConflict, "that file is not ready");
  return {job.name, Descriptor(fcntl(job.file->fd(), F_DUPFD_CLOEXEC, 0))};
}

void ExportJobs::tidy() {
  const std::scoped_lock lock(mutex_);
  for (auto& job : jobs_) {
    if (now() - job.asked_at > kAbandonedAfter) job.thread.request_stop();
  }
  jobs_.remove_if([](const Job& job) { return !job.running() && now() - job.asked_at > kKeptFor; });
}

}  // namespace pitlink::pit
