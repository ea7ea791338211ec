// The layout that the live view and review share, in the window and on the page. Any thread.
#pragma once

#include <functional>

#include "common/sys/guarded.h"
#include "pit/options.h"

namespace pitlink::pit {

/// The layout that --layout names, or else with `or_usual` the window's.
[[nodiscard]] Layout chosen_layout(const Options& options, bool or_usual);
/// That, with the command line's files, line and channels added. Logs the DBC files' problems.
[[nodiscard]] DataSetup load_setup(const Options& options, bool or_usual);

class LayoutStore {
 public:
  /// A damaged layout of the pit's own is put aside.
  explicit LayoutStore(const Options& options);

  [[nodiscard]] DataSetup setup() const { return state_.get().setup; }
  /// Rises with each change.
  [[nodiscard]] int version() const { return version_; }
  /// With the last save, and with the DBC files.
  [[nodiscard]] std::vector<std::string> problems() const;

  /// Each change is saved.
  void change(const std::function<void(Layout&)>& edit);
  /// For files that have been edited since.
  void reload_files();

 private:
  struct State {
    DataSetup setup;
    std::string save_problem;
  };

  fs::path file_;
  std::mutex changing_;  ///< Held while files are read and written, which no reader waits for.
  Guarded<State> state_;
  std::atomic<int> version_ = 0;
};

}  // namespace pitlink::pit
