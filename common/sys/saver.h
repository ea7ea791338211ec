// Writes files on a thread of its own, so that nobody waits for the disk. Any thread.
#pragma once

#include <condition_variable>
#include <list>

#include "common/sys/clock.h"
#include "common/sys/file.h"
#include "common/sys/worker.h"

namespace pitlink {

class Saver {
 public:
  /// Throws when the file cannot be written. It must own all that it uses.
  using Write = std::function<void()>;

  Saver();
  Saver(const Saver&) = delete;
  Saver& operator=(const Saver&) = delete;
  /// Tries once more whatever is left.
  ~Saver();

  /// Takes the place of a write to this file that still waits.
  void save(const fs::path& file, Write write);
  /// Until each write so far has been tried.
  void wait();
  /// Whether a write to it waits, is under way or is to be tried again.
  [[nodiscard]] bool owes(const fs::path& file) const;
  /// Why that write has failed so far. Empty while it has not.
  [[nodiscard]] std::string problem(const fs::path& file) const;

 private:
  struct Job {
    fs::path file;
    Write write;
    Time due;
    std::string problem;
    bool running = false;
    bool is_last_try = false;
  };

  void run(const std::stop_token& stop);
  void attempt(std::list<Job>::iterator job, std::unique_lock<std::mutex>& lock);

  mutable std::mutex mutex_;
  std::condition_variable_any changed_;
  std::list<Job> jobs_;
  std::jthread thread_;
};

}  // namespace pitlink
