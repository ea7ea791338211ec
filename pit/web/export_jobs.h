// The files that pages have asked for, each made on a thread of its own and kept for a while. Any
// thread.
#pragma once

#include <list>

#include "common/sensors/log_account.h"
#include "common/sys/clock.h"
#include "common/sys/worker.h"
#include "pit/outings/formats/export_video.h"

namespace pitlink::pit {

class ExportJobs {
 public:
  static constexpr int kMostRunning = 2;
  static constexpr std::size_t kMostKept = 6;

  /// Returns the account of what went into the file.
  using Write = std::function<std::vector<Remark>(const fs::path& output, const ExportProgress&)>;
  struct Progress {
    double done = 0;
    bool ready = false;
    std::string problem;
    std::vector<std::string> warnings;  ///< About a file that is ready.
  };
  struct Result {
    std::string name;
    Descriptor file{-1};
    std::optional<ExportJob> pack;  ///< In place of the file: it is packed as it is sent.
  };

  /// Removes what a pit that was killed has left behind.
  ExportJobs();

  /// Returns the job's id. Throws a `Refusal` when too many are running.
  [[nodiscard]] std::string start(const std::string& name, Write write);
  /// For one that is ready at once.
  [[nodiscard]] std::string offer_pack(const std::string& name, ExportJob outing);
  /// Both throw a `Refusal` for a job that there is not.
  [[nodiscard]] Progress progress(const std::string& id);
  [[nodiscard]] Result result(const std::string& id);
  /// Gives up jobs that nobody asks about any more, and forgets old files.
  void tidy();

 private:
  struct Job {
    std::string id;
    std::string name;
    Time asked_at = now();
    Guarded<Progress> progress;
    std::optional<File>
        file;  ///< Set before it is ready. It has no name, so no crash leaves it behind.
    std::optional<ExportJob> pack;
    std::jthread thread;

    [[nodiscard]] bool running() const;
    void run(const Write& write, const std::stop_token& stop);
  };

  [[nodiscard]] Job& add(const std::string& name);
  [[nodiscard]] Job& find(const std::string& id);

  std::mutex mutex_;
  std::list<Job> jobs_;
};

}  // namespace pitlink::pit
