#include "common/video/slice_threads.h"
#include "proto/note_change.h"

#include <pthread.h>

#include <utility>

namespace pitlink {

SliceThreads::SliceThreads() {
  // Each further slice costs bits, and saves less time than the one before.
  constexpr int kLargestCrew = 4;
  sched_getaffinity(0, sizeof cores_, &cores_);
  while (size() < std::min(CPU_COUNT(&cores_), kLargestCrew)) {
    helpers_.emplace_back([this](const std::stop_token& stop) {
      std::unique_lock lock(mutex_);
      while (begun_.wait(lock, stop, [this] { return unclaimed_ > 0; })) work(lock);
    });
  }
}

void SliceThreads::run(int count, const std::function<void(int)>& job) {
  keep_helpers_off_this_core();
  std::unique_lock lock(mutex_);
  job_ = &job;
  unclaimed_ = unfinished_ = count;
  begun_.notify_all();
  work(lock);
  finished_.wait(lock, [this] { return unfinished_ == 0; });
}

void SliceThreads::keep_helpers_off_this_core() {
  const int core = sched_getcpu();
  if (core < 0 || !note_change(avoided_core_, core)) return;
  auto others = cores_;
  CPU_CLR(core, &others);
  // Where this is refused, the helpers still work, wherever the kernel puts them.
  for (auto& helper : helpers_)
    pthread_setaffinity_np(helper.native_handle(), sizeof others, &others);
}

void SliceThreads::work(std::unique_lock<std::mutex>& lock) {
  while (unclaimed_ > 0) {
    const int index = --unclaimed_;
    lock.unlock();
    (*job_)(index);
    lock.lock();
    if (--unfinished_ == 0) finished_.notify_one();
  }
}

}  // namespace pitlink
