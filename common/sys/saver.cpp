#include "common/sys/saver.h"

#include <algorithm>

#include "common/sys/log.h"

namespace pitlink {

Saver::Saver() : thread_(start_worker("saver", std::bind_front(&Saver::run, this))) {}

Saver::~Saver() {
  thread_ = {};
  std::unique_lock lock(mutex_);
  while (!jobs_.empty()) {
    jobs_.front().is_last_try = true;
    attempt(jobs_.begin(), lock);
  }
}

void Saver::save(const fs::path& file, Write write) {
  const std::scoped_lock lock(mutex_);
  jobs_.remove_if([&](const Job& job) { return job.file == file && !job.running; });
  jobs_.push_back({file, std::move(write), now()});
  changed_.notify_all();
}

void Saver::wait() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] {
    return std::ranges::none_of(jobs_, [](const Job& job) { return job.problem.empty(); });
  });
}

bool Saver::owes(const fs::path& file) const {
  const std::scoped_lock lock(mutex_);
  return std::ranges::count(jobs_, file, &Job::file) > 0;
}

std::string Saver::problem(const fs::path& file) const {
  const std::scoped_lock lock(mutex_);
  const auto job = std::ranges::find(jobs_, file, &Job::file);
  return job != jobs_.end() ? job->problem : "";
}

void Saver::run(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  const auto first_due = [this] {
    return std::ranges::find_if(jobs_, [](const Job& job) { return job.due <= now(); });
  };
  while (!stop.stop_requested()) {
    const Duration patience = jobs_.empty() ? 1h : 500ms;
    if (changed_.wait_for(lock, stop, patience, [&] { return first_due() != jobs_.end(); }))
      attempt(first_due(), lock);
  }
}

void Saver::attempt(std::list<Job>::iterator job, std::unique_lock<std::mutex>& lock) {
  job->running = true;
  lock.unlock();
  std::string problem;
  try {
    job->write();
  } catch (const std::exception& error) {
    problem = error.what();
    if (job->problem.empty()) log_warning("not saved: {}", problem);
  }
  lock.lock();
  const bool superseded = std::ranges::count(jobs_, job->file, &Job::file) > 1;
  if (problem.empty() || superseded || job->is_last_try) {
    jobs_.erase(job);
  } else {
    job->problem = problem;
    job->due = now() + 1s;
    job->running = false;
  }
  changed_.notify_all();
}

}  // namespace pitlink
