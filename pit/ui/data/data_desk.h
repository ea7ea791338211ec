// The layout that the live page and review share. Each change is saved. Window thread only.
#pragma once

#include <functional>

#include "pit/options.h"

namespace pitlink::pit {

class DataDesk {
 public:
  /// A damaged layout of the window's own is put aside.
  explicit DataDesk(const Options& options);

  [[nodiscard]] const DataSetup& setup() const { return setup_; }
  /// Rises with each change.
  [[nodiscard]] int version() const { return version_; }
  /// With the last save, and with the DBC files.
  [[nodiscard]] std::vector<std::string> problems() const;

  void change(const std::function<void(Layout&)>& edit);
  /// For files that have been edited since.
  void reload_files();

 private:
  fs::path file_;
  DataSetup setup_;
  int version_ = 0;
  std::string save_problem_;
};

}  // namespace pitlink::pit
