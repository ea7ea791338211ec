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

constexpr std::string_view kWorkPrefix = "pitlink-export-";
constexpr const char* kInMemory = "/dev/shm";

/// Not /tmp, which may be in memory.
fs::path usual_work_place() {
  const auto chosen = environment("TMPDIR");
  return chosen.empty() ? "/var/tmp" : chosen;
}

class WorkFolder {
 public:
  WorkFolder() {
    auto place = usual_work_place();
    // A full disk must not keep the data in.
    if (std::error_code absent;
        fs::space(place).available < kLeastFreeBytes && fs::is_directory(kInMemory, absent)) {
      place = kInMemory;
      least_free_ = fs::space(place).available / 2;
    }
    auto pattern = (place / kWorkPrefix).string() + "XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr)
      fail("the pit cannot make a folder for the export: {}", reason());
    path = pattern;
    (void)claim_.emplace(path, O_RDONLY | O_DIRECTORY).try_lock();
  }
  WorkFolder(const WorkFolder&) = delete;
  WorkFolder& operator=(const WorkFolder&) = delete;
  ~WorkFolder() {
    std::error_code ignored;
    fs::remove_all(path, ignored);
  }

  void require_room() const {
    if (fs::space(path).available < least_free_)
      fail(
          "the pit's disk is too full for this export: download a pack, which needs no room, or "
          "remove outings");
  }

  fs::path path;

 private:
  std::uintmax_t least_free_ = kLeastFreeBytes;
  std::optional<File> claim_;
};

void remove_if_abandoned(const fs::path& folder) {
  try {
    // One that has only just been made is about to be claimed.
    const bool is_new = fs::file_time_type::clock::now() - fs::last_write_time(folder) < 100ms;
    if (!is_new && File(folder, O_RDONLY | O_DIRECTORY | O_NOFOLLOW).try_lock())
      fs::remove_all(folder);
  } catch (const std::runtime_error&) {
    // It is another user's.
    return;
  }
}

}  // namespace

ExportJobs::ExportJobs() {
  for (const auto& place : {usual_work_place(), fs::path(kInMemory)}) {
    std::error_code absent;
    for (const auto& entry : fs::directory_iterator(place, absent)) {
      if (entry.path().filename().string().starts_with(kWorkPrefix))
        remove_if_abandoned(entry.path());
    }
  }
}

bool ExportJobs::Job::running() const {
  const auto state = progress.get();
  return !state.ready && state.problem.empty();
}

void ExportJobs::Job::run(const Write& write, const std::stop_token& stop) {
  yield_to_live_work();
  try {
    const WorkFolder folder;
    const auto account = write(folder.path / name, [&](double done) {
      folder.require_room();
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
  auto& job = add(name);
  job.thread = std::jthread(
      [&job, write = std::move(write)](const std::stop_token& stop) { job.run(write, stop); });
  return job.id;
}

std::string ExportJobs::offer_pack(const std::string& name, ExportJob outing) {
  const std::scoped_lock lock(mutex_);
  auto& job = add(name);
  job.pack = std::move(outing);
  job.progress.set({.done = 1, .ready = true});
  return job.id;
}

ExportJobs::Job& ExportJobs::add(const std::string& name) {
  if (jobs_.size() >= kMostKept) jobs_.erase(std::ranges::find_if_not(jobs_, &Job::running));
  auto& job = jobs_.emplace_back();
  job.id = to_hex(random_id());
  job.name = name;
  return job;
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
  if (job.pack) return {.name = job.name, .pack = job.pack};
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
