// Shows progress on standard error: a bar on a terminal, else a line at each tenth.
#pragma once

#include <string>

namespace pitlink::pit {

class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { finish(); }

  void show(double fraction, const std::string& detail);
  /// Leaves the bar's line, so that other output can follow.
  void finish() noexcept;

 private:
  std::string shown_;
  int tenth_ = -1;
};

}  // namespace pitlink::pit
